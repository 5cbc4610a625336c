import type { ReactElement, ReactNode } from 'react';
import { View } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { fontSize } from '../styling/font.ts';
import { palette } from '../styling/palette.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { CommonProps, Size } from '../props/vocabulary.ts';
import { Text } from './text.tsx';

type Variant = 'filled' | 'flat' | 'outlined';

export interface BadgeProps extends CommonProps {
  /** A word or a count. */
  children: ReactNode;
  /** @default 'flat' */
  variant?: Variant;
  /** @default 'neutral' */
  colorScheme?: ColorScheme;
  /** @default 'md' */
  size?: Size;
  /** A count above this shows as `99+`. @default 99 */
  max?: number;
  /** Read in place of the text, such as "3 unread". */
  accessibilityLabel?: string;
}

/** A status or a count. */
export function Badge({
  children,
  variant = 'flat',
  colorScheme = 'neutral',
  size = 'md',
  max = 99,
  accessibilityLabel,
  style,
  testID,
}: BadgeProps): ReactElement {
  useRestyle();
  const named = accessibilityLabel
    ? ({ accessible: true, role: 'img', 'aria-label': accessibilityLabel } as const)
    : undefined;
  return (
    <View {...named} testID={testID} style={[styles.badge(variant, colorScheme, size), style]}>
      <Text
        size={size === 'lg' ? 'sm' : 'xs'}
        weight="semibold"
        align="center"
        style={styles.text(variant, colorScheme)}
      >
        {typeof children === 'number' && children > max ? `${max}+` : children}
      </Text>
    </View>
  );
}

const styles = StyleSheet.create((theme) => ({
  badge: (variant: Variant, scheme: ColorScheme, size: Size) => {
    const { solid, soft, edge } = palette(theme, scheme);
    const height = fontSize(theme, size === 'lg' ? 'sm' : 'xs').lineHeight + { sm: 4, md: 8, lg: 10 }[size];
    return {
      alignSelf: 'flex-start',
      justifyContent: 'center',
      maxWidth: '100%',
      minWidth: height,
      minHeight: height,
      paddingHorizontal: theme.metrics.spacing[size === 'sm' ? 'p4' : 'p8'],
      borderRadius: shapeRadius(theme),
      borderWidth: theme.border.thin,
      borderColor: variant === 'flat' && !theme.effects.inked ? 'transparent' : edge,
      backgroundColor: { filled: solid, flat: soft, outlined: 'transparent' }[variant],
    };
  },
  text: (variant: Variant, scheme: ColorScheme) => ({
    color: palette(theme, scheme)[variant === 'filled' ? 'onSolid' : 'text'],
  }),
}));
