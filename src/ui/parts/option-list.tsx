import { CheckIcon } from 'phosphor-react-native/src/icons/Check';
import type { ReactElement } from 'react';
import { Platform, Pressable, View } from 'react-native';
import { useRestyle } from '../../theme/index.ts';
import { Icon } from '../atoms/icon.tsx';
import { onWeb } from '../behaviour/on-web.ts';
import { useListKeys } from '../behaviour/use-list-keys.ts';
import type { Option } from '../props/option.ts';
import { choiceStyles } from './choice-styles.ts';
import { rowStyles, rowText } from './row.tsx';

interface OptionListProps<Value extends string> {
  id: string;
  label: string;
  options: readonly Option<Value>[];
  value: Value | null;
  onPick(value: Value): void;
}

/** The listbox of a Select. Devices have no such role, so there its options are radios. */
export function OptionList<Value extends string>({
  id,
  label,
  options,
  value,
  onPick,
}: OptionListProps<Value>): ReactElement {
  useRestyle();
  const onKeyDown = useListKeys('option');
  const enabled = options.filter((option) => !option.disabled);
  const tabStop = enabled.find((option) => option.value === value) ?? enabled[0];
  return (
    <View id={id} role="radiogroup" aria-label={label} {...onWeb({ role: 'listbox', onKeyDown })}>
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
              choiceStyles.row,
              pressed && rowStyles.pressed,
              selected && choiceStyles.selected,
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
