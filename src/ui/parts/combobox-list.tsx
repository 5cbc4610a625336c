import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import { useEffect, type ReactElement, type RefObject } from 'react';
import { Platform, Pressable, ScrollView, type View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { Text } from '../atoms/text.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { Floating } from '../overlay/floating.tsx';
import type { Option } from '../props/option.ts';
import { floatingBox } from '../styling/floating-box.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { choiceStyles } from './choice-styles.ts';
import { rowStyles, rowText } from './row.tsx';

interface ComboboxListProps<Value extends string> {
  /** Each option's id is this and its index. */
  id: string;
  label: string | undefined;
  anchor: RefObject<View | null>;
  options: readonly Option<Value>[];
  chosen: readonly Value[];
  multiple: boolean;
  /** The index of the option that the keys are on, or -1. */
  active: number;
  /** Shown when there are no options. */
  empty: string;
  /** Shown under the options, when some have been left out. */
  more: string | undefined;
  onPick(value: Value): void;
  onClose(): void;
}

/** A combobox's options. On a device they are in the page under the field, since a modal layer would take its keyboard. */
export function ComboboxList<Value extends string>(props: ComboboxListProps<Value>): ReactElement {
  useRestyle();
  const { id, options, chosen, multiple, active } = props;
  useEffect(() => {
    if (Platform.OS === 'web')
      document.getElementById(`${id}${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active]);

  const rows = options.map((option, index) => {
    const selected = chosen.includes(option.value);
    return (
      <Pressable
        key={option.value}
        id={`${id}${index}`}
        {...(Platform.OS === 'web'
          ? { role: 'option', 'aria-selected': selected, tabIndex: -1 }
          : { role: multiple ? 'checkbox' : 'radio', 'aria-checked': selected })}
        disabled={option.disabled}
        onPress={() => props.onPick(option.value)}
        style={({ pressed }) => [
          rowStyles.pressable,
          choiceStyles.row,
          pressed && rowStyles.pressed,
          selected && choiceStyles.selected,
          index === active && styles.active,
          option.disabled && rowStyles.disabled,
        ]}
      >
        {rowText({ title: option.label, description: option.description })}
        {selected ? <Icon icon={CheckIcon} color="accent" weight="bold" /> : null}
      </Pressable>
    );
  });
  const content =
    rows.length > 0 ? (
      <>
        {rows}
        {/* A listbox holds only options. The field says the same to screen readers. */}
        {props.more ? (
          <Text aria-hidden size="sm" color="secondary" style={styles.empty}>
            {props.more}
          </Text>
        ) : null}
      </>
    ) : (
      <Text color="secondary" style={styles.empty}>
        {props.empty}
      </Text>
    );

  if (Platform.OS !== 'web') {
    return (
      <ScrollView nestedScrollEnabled keyboardShouldPersistTaps="always" style={[styles.list, styles.inPage]}>
        {content}
      </ScrollView>
    );
  }
  return (
    <Floating
      id={id}
      anchor={props.anchor}
      matchesAnchor
      tallest={320}
      onClose={props.onClose}
      {...onWeb({
        ...(rows.length > 0 && {
          role: 'listbox',
          'aria-label': props.label,
          'aria-multiselectable': multiple,
        }),
        tabIndex: -1,
        // The focus stays in the field.
        onMouseDown: (event) => event.preventDefault(),
      })}
      style={styles.list}
    >
      {content}
    </Floating>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius, touchTarget } = theme.metrics;
  return {
    list: {
      ...floatingBox(theme),
      padding: spacing.p4,
      borderRadius: borderRadius.lg,
      boxShadow: theme.shadow.md,
      _web: { overflowY: 'auto', overscrollBehavior: 'contain' },
    },
    inPage: { maxHeight: touchTarget * 5.5 },
    active: { _web: { ...focusRing(theme, 'inside') } },
    empty: { padding: spacing.p12 },
  };
});
