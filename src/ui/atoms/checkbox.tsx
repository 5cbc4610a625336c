import type { ReactElement } from 'react';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { MarkControl, type MarkProps } from '../parts/mark-control.tsx';
import type { CheckedProps } from '../props/checked-props.ts';

export interface CheckboxProps extends CheckedProps, MarkProps {
  /** Shows a dash, for "some of these". A press then asks for checked. */
  indeterminate?: boolean;
  /** @default 'sm' */
  rounded?: 'none' | 'sm' | 'md' | 'lg' | 'full';
}

/** A yes or no. `onPress` fires before `onCheckedChange`. */
export function Checkbox({
  checked,
  defaultChecked = false,
  onCheckedChange,
  indeterminate,
  rounded = 'sm',
  ...rest
}: CheckboxProps): ReactElement {
  const [on, setOn] = useControllableState(checked, defaultChecked, onCheckedChange);
  const toggle = (): void => (indeterminate && on ? onCheckedChange?.(true) : setOn(!on));
  return (
    <MarkControl
      {...rest}
      role="checkbox"
      rounded={rounded}
      checked={indeterminate ? 'mixed' : on}
      onToggle={toggle}
    />
  );
}

Checkbox.formBinding = 'checked' as const;
