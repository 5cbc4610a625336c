import type { Icon as PhosphorIcon } from 'phosphor-react-native';
import type { ReactElement } from 'react';
import { View } from 'react-native';
import { StyleSheet, useDirection, useRestyle, useTheme } from '../../theme/index.ts';
import type { IconWeight, Metrics } from '../../tokens/index.ts';
import type { CommonProps } from '../props/vocabulary.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import type { TextColor } from './text.tsx';

export type IconSource = PhosphorIcon;
export type IconColor = TextColor | 'info';

export interface IconProps extends CommonProps {
  /** A Phosphor icon. */
  icon: IconSource;
  /** @default 'md' */
  size?: keyof Metrics['iconSize'];
  /** @default 'primary' */
  color?: IconColor;
  /** The theme's by default. */
  weight?: IconWeight;
  /** Flips the icon in right-to-left layouts, as an arrow needs. */
  directional?: boolean;
  /** Without one, screen readers skip the icon. */
  accessibilityLabel?: string;
}

/** A Phosphor icon in the theme's colours, sizes and weight. */
export function Icon({
  icon: Glyph,
  size = 'md',
  color = 'primary',
  weight,
  directional,
  accessibilityLabel,
  style,
  testID,
}: IconProps): ReactElement {
  useRestyle();
  const { colors, metrics, iconWeight } = useTheme();
  const mirrored = useDirection() === 'rtl' && directional;
  const meaning = accessibilityLabel
    ? ({ accessible: true, role: 'img', 'aria-label': accessibilityLabel } as const)
    : { 'aria-hidden': true };
  return (
    <View
      {...meaning}
      {...forcedColors('icon')}
      testID={testID}
      style={mirrored ? [styles.mirrored, style] : style}
    >
      <Glyph
        size={metrics.iconSize[size]}
        color={{ ...colors.state, ...colors.icon }[color]}
        weight={weight ?? iconWeight}
      />
    </View>
  );
}

const styles = StyleSheet.create({
  // The wrapper may be stretched by its parent, and flipping it would then move the icon to the far side.
  mirrored: { transform: [{ scaleX: -1 }], alignItems: 'flex-end' },
});
