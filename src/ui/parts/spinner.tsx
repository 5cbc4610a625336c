import { useEffect, type ReactElement } from 'react';
import { View, type StyleProp, type ViewStyle } from 'react-native';
import {
  cancelAnimation,
  Easing,
  useAnimatedStyle,
  useReducedMotion,
  useSharedValue,
  withRepeat,
  withTiming,
  type SharedValue,
} from 'react-native-reanimated';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { Metrics } from '../../tokens/index.ts';
import { MotionView } from '../behaviour/motion.ts';
import { forcedColors } from '../styling/forced-colors.ts';

/** Runs from 0 to 1 over and over. With reduced motion it rests halfway. */
export function useLoop(duration: number): SharedValue<number> {
  const still = useReducedMotion();
  const phase = useSharedValue(still ? 0.5 : 0);
  useEffect(() => {
    if (still) return;
    phase.set(withRepeat(withTiming(1, { duration, easing: Easing.linear }), -1));
    return () => cancelAnimation(phase);
  }, [phase, duration, still]);
  return phase;
}

interface SpinnerProps {
  size: keyof Metrics['iconSize'];
  /** Sets `borderColor`. */
  style: StyleProp<ViewStyle>;
}

export function Spinner({ size, style }: SpinnerProps): ReactElement {
  useRestyle();
  const phase = useLoop(800);
  const turn = useAnimatedStyle(() => ({ transform: [{ rotate: `${phase.get() * 360}deg` }] }));
  return (
    <MotionView aria-hidden style={turn} testID="spinner">
      <View {...forcedColors('spinner')} style={[style, styles.ring(size)]} />
    </MotionView>
  );
}

const styles = StyleSheet.create(({ metrics, border }) => ({
  ring: (size: SpinnerProps['size']) => ({
    width: metrics.iconSize[size],
    height: metrics.iconSize[size],
    borderRadius: metrics.borderRadius.full,
    borderWidth: size === 'xl' ? border.strong : border.medium,
    borderTopColor: 'transparent',
  }),
}));
