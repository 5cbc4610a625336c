import type { ReactElement } from 'react';
import { View } from 'react-native';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useDirection, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { MotionView, useSpring } from '../behaviour/motion.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { palette } from '../styling/palette.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { Size } from '../props/vocabulary.ts';

interface SwitchTrackProps {
  checked: boolean;
  size: Size;
  colorScheme: ColorScheme;
  invalid: boolean;
}

const heights = { sm: 24, md: 28, lg: 34 };
const travels = { sm: 16, md: 20, lg: 24 };

/** The picture of a switch. Its parent is the control. */
export function SwitchTrack({ checked, size, colorScheme, invalid }: SwitchTrackProps): ReactElement {
  useRestyle();
  const progress = useSpring(checked ? 1 : 0);
  const travel = travels[size] * (useDirection() === 'rtl' ? -1 : 1);
  const slide = useAnimatedStyle(() => ({ transform: [{ translateX: progress.get() * travel }] }));
  return (
    <View
      aria-hidden
      {...forcedColors(invalid && 'invalid')}
      style={styles.track(size, colorScheme, checked, invalid)}
    >
      <MotionView testID="switch-thumb" style={slide}>
        <View {...forcedColors(checked ? 'fill' : 'mark')} style={styles.thumb(size, colorScheme, checked)} />
      </MotionView>
    </View>
  );
}

const GAP = 4;

const styles = StyleSheet.create((theme) => ({
  track: (size: Size, scheme: ColorScheme, checked: boolean, invalid: boolean) => ({
    flexDirection: 'row',
    width: heights[size] + travels[size],
    height: heights[size],
    padding: GAP - theme.border.thin,
    borderRadius: shapeRadius(theme),
    borderWidth: theme.border.thin,
    borderColor: invalid
      ? theme.colors.state.error
      : checked
        ? palette(theme, scheme).edge
        : theme.colors.border.default,
    backgroundColor: checked ? palette(theme, scheme).solid : theme.colors.background.surfaceAlt,
  }),
  thumb: (size: Size, scheme: ColorScheme, checked: boolean) => ({
    width: heights[size] - 2 * GAP,
    height: heights[size] - 2 * GAP,
    borderRadius: shapeRadius(theme),
    borderWidth: theme.effects.inked ? theme.border.thin : 0,
    borderColor: theme.colors.border.strong,
    backgroundColor: theme.effects.inked
      ? theme.colors.background.input
      : checked
        ? palette(theme, scheme).onSolid
        : theme.colors.border.default,
  }),
}));
