import { CaretDownIcon } from 'phosphor-react-native/src/icons/CaretDown';
import { useId, type ReactElement, type ReactNode } from 'react';
import { Pressable, View } from 'react-native';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Icon, type IconSource } from '../atoms/icon.tsx';
import { handleKeys, type KeyEvent } from '../behaviour/keys.ts';
import { MotionView, useSpring } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { RowIcon, rowStyles, rowText } from '../parts/row.tsx';
import type { CommonProps } from '../props/vocabulary.ts';
import { ListSection } from './list-section.tsx';

export interface AccordionItem<Value extends string = string> {
  value: Value;
  title: string;
  description?: string;
  icon?: IconSource;
  /** Mounted only while the item is open. */
  content: ReactNode;
  disabled?: boolean;
}

export interface AccordionProps<Value extends string = string> extends CommonProps {
  items: readonly AccordionItem<Value>[];
  /** The open items. */
  values?: readonly Value[];
  defaultValues?: readonly Value[];
  onValuesChange?: (values: Value[]) => void;
  /** Opening one item leaves the others open. */
  multiple?: boolean;
  /** The rank of the items' titles in the page's outline. @default 2 */
  headingLevel?: 2 | 3 | 4;
}

/** Titled sections that open and close. */
export function Accordion<Value extends string = string>(props: AccordionProps<Value>): ReactElement {
  useRestyle();
  const {
    items,
    values,
    defaultValues = [],
    onValuesChange,
    multiple,
    headingLevel = 2,
    style,
    testID,
  } = props;
  const [open, setOpen] = useControllableState(values, defaultValues, (next) => onValuesChange?.([...next]));
  const id = useId();
  const toggle = (value: Value): void =>
    setOpen(
      open.includes(value) ? open.filter((each) => each !== value) : multiple ? [...open, value] : [value],
    );

  // By id, since a panel may hold buttons, or another accordion.
  const headers = items.flatMap((item, index) => (item.disabled ? [] : `${id}${index}`));
  const move = (pick: (index: number) => number) => (event: KeyEvent) =>
    document.getElementById(headers.at(pick(headers.indexOf(event.currentTarget.id)))!)?.focus();
  const onKeyDown = handleKeys({
    ArrowDown: move((index) => (index + 1) % headers.length),
    ArrowUp: move((index) => index - 1),
    Home: move(() => 0),
    End: move(() => -1),
  });

  return (
    <ListSection style={style} testID={testID}>
      {items.map((item, index) => {
        const expanded = open.includes(item.value);
        const header = `${id}${index}`;
        return (
          <View key={item.value}>
            <View {...onWeb({ role: 'heading', 'aria-level': headingLevel })}>
              <Pressable
                id={header}
                role="button"
                aria-expanded={expanded}
                {...onWeb({ onKeyDown, 'aria-controls': expanded ? `${header}panel` : undefined })}
                disabled={item.disabled}
                onPress={() => toggle(item.value)}
                style={({ pressed }) => [
                  rowStyles.pressable,
                  pressed && rowStyles.pressed,
                  item.disabled && rowStyles.disabled,
                ]}
              >
                {item.icon ? <RowIcon icon={item.icon} /> : null}
                {rowText({ title: item.title, description: item.description })}
                <Caret up={expanded} />
              </Pressable>
            </View>
            {expanded ? (
              <View
                id={`${header}panel`}
                {...onWeb({ role: 'region', 'aria-labelledby': header })}
                style={styles.panel}
              >
                {item.content}
              </View>
            ) : null}
          </View>
        );
      })}
    </ListSection>
  );
}

function Caret({ up }: { up: boolean }): ReactElement {
  const angle = useSpring(up ? 180 : 0);
  const turn = useAnimatedStyle(() => ({ transform: [{ rotate: `${angle.get()}deg` }] }));
  return (
    <MotionView style={turn}>
      <Icon icon={CaretDownIcon} size="sm" weight="bold" color="secondary" />
    </MotionView>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }) => ({
  panel: { gap: spacing.p12, padding: spacing.p16, paddingTop: spacing.p4 },
}));
