import { LinearGradient } from 'expo-linear-gradient';
import type { ReactElement } from 'react';
import { StyleSheet, useDirection, useTheme } from '../../theme/index.ts';

export interface GradientColors {
  colors: readonly string[];
  locations?: readonly number[];
}

interface GradientProps {
  name: 'primary' | 'backdrop';
  custom?: GradientColors;
}

/** Fills its parent with a gradient that runs in the direction of reading. */
export function Gradient({ name, custom }: GradientProps): ReactElement | null {
  const themed = useTheme().colors.gradient[name];
  const from = useDirection() === 'rtl' ? 1 : 0;
  const [first = themed[0], second = first, ...others] = custom?.colors ?? themed;
  if (name === 'backdrop' && themed.every((stop) => stop === first)) return null;
  return (
    <LinearGradient
      colors={[first, second, ...others]}
      locations={custom?.locations as [number, number] | undefined}
      start={{ x: from, y: 0 }}
      end={{ x: 1 - from, y: name === 'backdrop' ? 1 : 0 }}
      style={StyleSheet.absoluteFill}
    />
  );
}
