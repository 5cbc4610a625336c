import { useEffect } from 'react';
import { Pressable, View } from 'react-native';
import Animated, {
  useAnimatedStyle,
  useReducedMotion,
  useSharedValue,
  withSpring,
  type SharedValue,
} from 'react-native-reanimated';

// Built on the components that Unistyles swaps in, so a themed style and an animated one can share an element.
export const MotionView = Animated.createAnimatedComponent(View);
export const MotionPressable = Animated.createAnimatedComponent(Pressable);

export const spring = { damping: 30, stiffness: 420, mass: 1 };

export type MotionStyle = ReturnType<
  typeof useAnimatedStyle<{ opacity: number; transform: { scale: number }[] }>
>;

/** A value that springs after `target`. Reanimated makes it jump when the user asks for reduced motion. */
export function useSpring(target: number, from = target): SharedValue<number> {
  const value = useSharedValue(from);
  useEffect(() => {
    if (value.get() !== target) value.set(withSpring(target, spring));
    else value.set(target);
  }, [value, target]);
  return value;
}

/** Fades something in while `shown`, and grows it from `fromScale`. */
export function useReveal(shown: boolean, fromScale: number, onMount = false): MotionStyle {
  const progress = useSpring(shown ? 1 : 0, onMount ? 0 : undefined);
  return useAnimatedStyle(() => ({
    opacity: Math.min(1, Math.max(0, progress.get())),
    transform: [{ scale: fromScale + (1 - fromScale) * progress.get() }],
  }));
}

/** Springs to a scale and opacity between `press(true)` and `press(false)`. Reduced motion keeps the size. */
export function usePressMotion(
  scale: number,
  opacity = 1,
  restOpacity = 1,
): [MotionStyle, (down: boolean) => void] {
  const depth = useSharedValue(0);
  const pressedScale = useReducedMotion() ? 1 : scale;
  const style = useAnimatedStyle(() => ({
    opacity: restOpacity * Math.min(1, 1 + (opacity - 1) * depth.get()),
    transform: [{ scale: 1 + (pressedScale - 1) * depth.get() }],
  }));
  return [style, (down) => depth.set(withSpring(down ? 1 : 0, spring))];
}
