import { useId, type ReactElement } from 'react';
import { Pressable } from 'react-native';
import { useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import type { IconSource } from '../atoms/icon.tsx';
import { describedBy } from '../behaviour/described-by.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useToggle } from '../behaviour/use-toggle.ts';
import { RowIcon, rowStyles, rowText } from '../parts/row.tsx';
import { SwitchTrack } from '../parts/switch-track.tsx';
import type { CheckedProps } from '../props/checked-props.ts';
import type { ControlProps } from '../props/vocabulary.ts';

export interface ToggleRowProps extends CheckedProps, ControlProps {
  label: string;
  description?: string;
  leftIcon?: IconSource;
  /** @default 'primary' */
  colorScheme?: ColorScheme;
}

/** A row that is a switch from edge to edge: one control and one tab stop. */
export function ToggleRow(props: ToggleRowProps): ReactElement {
  useRestyle();
  const {
    label,
    description,
    leftIcon,
    colorScheme = 'primary',
    checked,
    defaultChecked = false,
    onCheckedChange,
    style,
    ...rest
  } = props;
  const [on, setOn] = useControllableState(checked, defaultChecked, onCheckedChange);
  const descriptionId = useId();
  const { pressable, disabled, invalid } = useToggle({
    ...rest,
    accessibilityLabel: rest.accessibilityLabel ?? label,
    role: 'switch',
    checked: on,
    onToggle: () => setOn(!on),
  });
  return (
    <Pressable
      {...pressable}
      {...describedBy(description, descriptionId, pressable)}
      style={[rowStyles.pressable, disabled && rowStyles.disabled, style]}
    >
      {leftIcon ? <RowIcon icon={leftIcon} /> : null}
      {rowText({ title: label, description, descriptionId })}
      <SwitchTrack checked={on} size="md" colorScheme={colorScheme} invalid={invalid} />
    </Pressable>
  );
}

ToggleRow.formBinding = 'checked' as const;
