import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import { useRef, type ReactElement, type Ref } from 'react';
import { Platform, Pressable, View } from 'react-native';
import { StyleSheet } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { enabledItems, handleKeys, rovingKeys, type KeyEvent } from '../behaviour/keys.ts';
import { onWeb } from '../behaviour/on-web.ts';
import type { Option } from '../props/option.ts';
import { rowStyles, rowText } from './row.tsx';

interface OptionListProps<Value extends string> {
  id: string;
  label: string;
  options: readonly Option<Value>[];
  value: Value | null;
  onPick(value: Value): void;
  ref: Ref<View>;
}

const { Next, Previous, Home, End } = rovingKeys('option', false);
const moveOrPick = handleKeys({
  ArrowDown: Next,
  ArrowUp: Previous,
  Home,
  End,
  ' ': (event) => event.repeat || (event.target as HTMLElement).click(),
});

/** The listbox of a Select. Devices have no such role, so there its options are radios. */
export function OptionList<Value extends string>({
  id,
  label,
  options,
  value,
  onPick,
  ref,
}: OptionListProps<Value>): ReactElement {
  const typed = useRef({ text: '', at: 0 });
  const enabled = options.filter((option) => !option.disabled);
  const tabStop = enabled.find((option) => option.value === value) ?? enabled[0];

  const onKeyDown = (event: KeyEvent): void => {
    const before = event.timeStamp - typed.current.at < 700 ? typed.current.text : '';
    const isLetter =
      event.key.length === 1 && !event.ctrlKey && !event.metaKey && (event.key !== ' ' || before !== '');
    if (!isLetter) return moveOrPick(event);
    event.preventDefault();
    const key = event.key.toLowerCase();
    // Repeating one letter steps through the options that start with it.
    const text = before === key ? key : before + key;
    typed.current = { text, at: event.timeStamp };
    const items = enabledItems(event.currentTarget, 'option');
    const from = items.indexOf(event.target as HTMLElement) + (text.length === 1 ? 1 : 0);
    [...items.slice(from), ...items.slice(0, from)]
      .find((item) => item.textContent?.toLowerCase().startsWith(text))
      ?.focus();
  };

  return (
    <View
      ref={ref}
      id={id}
      role="radiogroup"
      aria-label={label}
      {...onWeb({ role: 'listbox', onKeyDown })}
      style={styles.list}
    >
      {options.map((option) => {
        const selected = option.value === value;
        return (
          <Pressable
            key={option.value}
            {...(Platform.OS === 'web'
              ? { role: 'option', 'aria-selected': selected, tabIndex: option === tabStop ? 0 : -1 }
              : { role: 'radio', 'aria-checked': selected })}
            disabled={option.disabled}
            onPress={() => onPick(option.value)}
            style={({ pressed }) => [
              rowStyles.pressable,
              styles.option,
              pressed && rowStyles.pressed,
              selected && styles.selected,
              option.disabled && rowStyles.disabled,
            ]}
          >
            {rowText({ title: option.label, description: option.description })}
            {selected ? <Icon icon={CheckIcon} color="accent" weight="bold" /> : null}
          </Pressable>
        );
      })}
    </View>
  );
}

const styles = StyleSheet.create(({ metrics, colors }) => ({
  list: { marginHorizontal: -metrics.spacing.p12, marginBottom: -metrics.spacing.p12 },
  option: {
    minHeight: metrics.touchTarget,
    paddingHorizontal: metrics.spacing.p12,
    borderRadius: metrics.borderRadius.md,
  },
  selected: { backgroundColor: colors.brand.subtle },
}));
