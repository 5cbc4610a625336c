import type { ReactElement } from 'react';
import { Platform } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { fontSize } from '../styling/font.ts';
import { Input, type InputProps } from './input.tsx';

export interface TextAreaProps extends Omit<InputProps, 'multiline' | 'leftIcon' | 'right'> {
  /** The least height, in lines. It grows with its text. @default 4 */
  rows?: number;
}

/** Several lines of text. */
export function TextArea({ rows = 4, shape, style, textStyle, ...rest }: TextAreaProps): ReactElement {
  useRestyle();
  return (
    <Input
      {...rest}
      {...(Platform.OS === 'web' && { rows })}
      multiline
      style={[shape === 'pill' && styles.pill, style]}
      textStyle={[styles.text(rows), textStyle]}
    />
  );
}

TextArea.formBinding = 'text' as const;

const styles = StyleSheet.create((theme) => ({
  pill: { borderRadius: theme.metrics.spacing.p24 },
  text: (rows: number) => ({
    minHeight: rows * fontSize(theme, 'md').lineHeight + theme.metrics.spacing.p24,
    _web: { fieldSizing: 'content' },
  }),
}));
