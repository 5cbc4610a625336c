import type { Ref } from 'react';
import type { StyleProp, ViewStyle } from 'react-native';

export type Size = 'sm' | 'md' | 'lg';
export type Shadow = 'none' | 'sm' | 'md' | 'lg';
export type Rounded = 'none' | 'xs' | 'sm' | 'md' | 'lg' | 'xl' | 'full';
export type Shape = 'default' | 'pill';

export interface CommonProps {
  style?: StyleProp<ViewStyle>;
  testID?: string;
}

export interface Focusable {
  focus(): void;
}

/** What a form needs of every input. */
export interface ControlProps extends CommonProps {
  /** The name read by screen readers. Inside a Field, the field's label by default. */
  accessibilityLabel?: string;
  disabled?: boolean;
  /** Marks the value as wrong. A Field with an error sets it. */
  invalid?: boolean;
  /** Called when focus leaves the control. */
  onBlur?: () => void;
  /** Has a `focus` method. */
  ref?: Ref<Focusable>;
}
