import type { ReactElement } from 'react';
import { Text as NativeText, type TextProps as NativeTextProps } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ThemeColors, Typography } from '../../tokens/index.ts';
import { fontSize } from '../styling/font.ts';
import { textStart } from '../styling/text-start.ts';

export type TextColor = keyof ThemeColors['text'] | 'success' | 'warning' | 'error';

export interface TextProps extends NativeTextProps {
  /** A preset of size and weight. @default 'body' */
  variant?: 'body' | 'caption' | 'label';
  /** The variant's by default. */
  size?: 'xs' | 'sm' | 'md' | 'lg';
  /** The variant's by default. */
  weight?: keyof Typography['weight'];
  /** @default 'primary' */
  color?: TextColor;
  /** Follows the direction of the layout. @default 'start' */
  align?: 'start' | 'center' | 'end';
  /** Cuts the text off after this many lines. */
  numberOfLines?: number;
}

const presets = {
  body: { size: 'md', weight: 'regular' },
  caption: { size: 'xs', weight: 'regular' },
  label: { size: 'sm', weight: 'medium' },
} as const;

/** Text in the theme's body font. */
export function Text({
  variant = 'body',
  size,
  weight,
  color = 'primary',
  align = 'start',
  style,
  ...rest
}: TextProps): ReactElement {
  useRestyle();
  styles.useVariants({
    size: size ?? presets[variant].size,
    weight: weight ?? presets[variant].weight,
    color,
    align,
  });
  return <NativeText {...rest} style={style ? [styles.text, style] : styles.text} />;
}

const styles = StyleSheet.create((theme, rt) => {
  const { text, state } = theme.colors;
  const { family, weight } = theme.typography;
  return {
    text: {
      fontFamily: family.body,
      variants: {
        size: {
          xs: fontSize(theme, 'xs'),
          sm: fontSize(theme, 'sm'),
          md: fontSize(theme, 'md'),
          lg: fontSize(theme, 'lg'),
        },
        weight: {
          regular: { fontWeight: weight.regular },
          medium: { fontWeight: weight.medium },
          semibold: { fontWeight: weight.semibold },
          bold: { fontWeight: weight.bold },
        },
        color: {
          primary: { color: text.primary },
          secondary: { color: text.secondary },
          muted: { color: text.muted },
          inverse: { color: text.inverse },
          accent: { color: text.accent },
          onAccent: { color: text.onAccent },
          link: { color: text.link },
          success: { color: state.success },
          warning: { color: state.warning },
          error: { color: state.error },
        },
        align: {
          start: { textAlign: textStart(rt.rtl) },
          center: { textAlign: 'center' },
          end: { textAlign: textStart(rt.rtl) === 'left' ? 'right' : 'left' },
        },
      },
    },
  };
});
