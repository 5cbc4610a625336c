import type { ReactElement } from 'react';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Radio } from '../atoms/radio.tsx';
import { SingleChoiceFrame, type SingleChoiceProps } from '../parts/group-frame.tsx';
import type { Option } from '../props/option.ts';
import type { Size } from '../props/vocabulary.ts';

export interface RadioGroupProps<Value extends string = string> extends SingleChoiceProps<Value> {
  /** A short way to write the Radio children. */
  options?: readonly Omit<Option<Value>, 'description'>[];
  /** Of the radios made from `options`. */
  size?: Size;
  /** Of the radios made from `options`. */
  colorScheme?: ColorScheme;
  /** @default 'none' */
  gap?: SingleChoiceProps['gap'];
}

/** Radios of which one is selected. It is one tab stop, and the arrow keys move the selection. */
export function RadioGroup<Value extends string = string>({
  options,
  size,
  colorScheme,
  gap,
  children,
  style,
  ...rest
}: RadioGroupProps<Value>): ReactElement {
  useRestyle();
  return (
    <SingleChoiceFrame {...rest} gap={gap ?? 'none'} style={[!gap && styles.apart, style]}>
      {options?.map(({ value, label, disabled }) => (
        <Radio key={value} {...{ value, label, disabled, size, colorScheme }} />
      ))}
      {children}
    </SingleChoiceFrame>
  );
}

const styles = StyleSheet.create(({ metrics }) => ({ apart: { columnGap: metrics.spacing.p24 } }));
