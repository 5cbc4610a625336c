import { BlurView } from 'expo-blur';
import type { ReactElement } from 'react';
import { Platform, View } from 'react-native';
import { StyleSheet, useRestyle, useTheme } from '../../theme/index.ts';
import type { Theme } from '../../tokens/index.ts';
import type { Rounded } from '../props/vocabulary.ts';

/** The web's blur, for the `_web` of the parent's style. */
export function backdropFilter({ effects }: Theme): { backdropFilter: string } {
  return { backdropFilter: effects.blurIntensity > 0 ? `blur(${effects.blurIntensity / 3}px)` : 'none' };
}

/** A device's blur, as the first child of a translucent view. */
export function Blur({ radius }: { radius: Rounded }): ReactElement | null {
  return Platform.OS === 'web' ? null : <NativeBlur radius={radius} />;
}

function NativeBlur({ radius }: { radius: Rounded }): ReactElement | null {
  useRestyle();
  const { effects, colors } = useTheme();
  if (effects.blurIntensity <= 0) return null;
  return (
    <View style={styles.clip(radius)} testID="blur">
      <BlurView intensity={effects.blurIntensity} tint={colors.mode} style={StyleSheet.absoluteFill} />
    </View>
  );
}

const styles = StyleSheet.create((theme) => ({
  clip: (radius: Rounded) => ({
    position: 'absolute',
    inset: 0,
    overflow: 'hidden',
    pointerEvents: 'none',
    borderRadius: theme.metrics.borderRadius[radius],
  }),
}));
