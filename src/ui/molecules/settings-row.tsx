import type { ReactElement } from 'react';
import type { ColorScheme } from '../../tokens/index.ts';
import { Badge } from '../atoms/badge.tsx';
import type { IconSource } from '../atoms/icon.tsx';
import type { CheckedProps } from '../props/checked-props.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { ListItem } from './list-item.tsx';
import { ToggleRow } from './toggle-row.tsx';

export interface SettingsRowProps extends CommonProps, CheckedProps {
  label: string;
  description?: string;
  leftIcon?: IconSource;
  /** This, `defaultChecked` or `onCheckedChange` makes the row a switch. */
  checked?: boolean;
  /** The current setting, as text at the end of the row. */
  value?: string;
  badge?: string | number;
  /** Makes the row a button. */
  onPress?: () => void;
  /** Shown by default when the row has `onPress`. */
  chevron?: boolean;
  /** Of the switch or the badge. @default 'primary' */
  colorScheme?: ColorScheme;
  disabled?: boolean;
  accessibilityLabel?: string;
}

/** One setting, ending in a switch, a value, a badge or a chevron. */
export function SettingsRow(props: SettingsRowProps): ReactElement {
  const {
    label,
    checked,
    defaultChecked,
    onCheckedChange,
    value,
    badge,
    onPress,
    chevron,
    colorScheme = 'primary',
    ...rest
  } = props;
  if ((checked ?? defaultChecked ?? onCheckedChange) !== undefined) {
    return <ToggleRow {...rest} {...{ label, checked, defaultChecked, onCheckedChange, colorScheme }} />;
  }
  const right =
    badge === undefined ? null : (
      <Badge variant="filled" colorScheme={colorScheme}>
        {badge}
      </Badge>
    );
  return <ListItem {...rest} title={label} {...{ value, right, onPress, chevron }} />;
}
