import { useRef, type ReactElement } from 'react';
import { Platform, View } from 'react-native';
import { Gesture, GestureDetector } from 'react-native-gesture-handler';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useDirection, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { focusView } from '../behaviour/focus-view.ts';
import { handleKeys } from '../behaviour/keys.ts';
import { MotionView } from '../behaviour/motion.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { share, snap } from '../behaviour/snap.ts';
import { useControllableState } from '../behaviour/use-controllable-state.ts';
import { useField } from '../behaviour/use-field.ts';
import { focusRing } from '../styling/focus-ring.ts';
import { forcedColors } from '../styling/forced-colors.ts';
import { palette } from '../styling/palette.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { ControlProps, Size } from '../props/vocabulary.ts';

export interface SliderProps extends ControlProps {
  value?: number;
  /** `min` by default. */
  defaultValue?: number;
  onValueChange?: (value: number) => void;
  /** Called when a drag ends, and after each key press that changes the value. */
  onValueCommit?: (value: number) => void;
  /** @default 0 */
  min?: number;
  /** @default 100 */
  max?: number;
  /** @default 1 */
  step?: number;
  /** What screen readers say for a value, such as "12 kg". */
  formatValue?: (value: number) => string;
  /** @default 'md' */
  size?: Size;
  /** @default 'primary' */
  colorScheme?: ColorScheme;
}

const thumbSizes = { sm: 18, md: 24, lg: 30 };
const adjustments = [{ name: 'increment' }, { name: 'decrement' }];

/** Picks a number from a range. */
export function Slider(props: SliderProps): ReactElement {
  useRestyle();
  const { min = 0, max = 100, step = 1, size = 'md', colorScheme = 'primary', onValueCommit, testID } = props;
  if (!(max >= min && step > 0))
    throw new RangeError(`Slider needs min <= max and step > 0, not ${min}, ${max} and ${step}.`);
  const [raw, setValue] = useControllableState(props.value, props.defaultValue ?? min, props.onValueChange);
  const value = Math.min(max, Math.max(min, raw || 0));
  const view = useRef<View>(null);
  const width = useRef(0);
  const direction = useDirection();
  const { disabled, labelling } = useField({
    ...props,
    requirable: false,
    focus: () => focusView(view.current),
  });

  const valueAt = (x: number): number => {
    const along = share(x, thumbSizes[size] / 2, width.current - thumbSizes[size] / 2);
    return snap(min + (direction === 'rtl' ? 1 - along : along) * (max - min), { min, max, step });
  };
  const commit = (next: number): void => {
    setValue(next);
    onValueCommit?.(next);
  };
  const moveTo = (target: number) => (): void => {
    const next = snap(target, { min, max, step });
    if (!disabled && next !== value) commit(next);
  };
  const by = (steps: number): (() => void) => moveTo(value + steps * step);

  // The offset lets a vertical swipe that starts on the slider scroll the page.
  const drag = Gesture.Pan()
    .runOnJS(true)
    .enabled(!disabled)
    .activeOffsetX([-4, 4])
    .withTestId(`${testID ?? 'slider'}-drag`)
    .onStart(({ x }) => setValue(valueAt(x)))
    .onUpdate(({ x }) => setValue(valueAt(x)))
    .onEnd(({ x }, finished) => commit(finished ? valueAt(x) : value));
  const tap = Gesture.Tap()
    .runOnJS(true)
    .enabled(!disabled)
    .maxDuration(60_000)
    .maxDistance(10)
    .onEnd(({ x }, finished) => finished && commit(valueAt(x)));
  const keys = {
    Forward: by(1),
    ArrowUp: by(1),
    Back: by(-1),
    ArrowDown: by(-1),
    PageUp: by(10),
    PageDown: by(-10),
    Home: moveTo(min),
    End: moveTo(max),
  };

  const percent = share(value, min, max) * 100;
  const filled = useAnimatedStyle(() => ({ width: `${percent}%` }));
  // Devices hold these three as integers, so they get a percentage and hear the value as text.
  const range =
    Platform.OS === 'web' ? { min, max, now: value } : { min: 0, max: 100, now: Math.round(percent) };

  return (
    <GestureDetector gesture={Gesture.Race(drag, tap)} touchAction="pan-y">
      <View
        {...labelling}
        {...onWeb({
          // On iOS a role takes the place of accessibilityRole, and this one has no trait.
          role: 'slider',
          tabIndex: disabled ? -1 : 0,
          onKeyDown: handleKeys(keys, direction),
          onBlur: props.onBlur,
        })}
        ref={view}
        accessible
        accessibilityRole="adjustable"
        aria-disabled={disabled}
        aria-valuemin={range.min}
        aria-valuemax={range.max}
        aria-valuenow={range.now}
        aria-valuetext={props.formatValue?.(value) ?? String(value)}
        accessibilityActions={adjustments}
        onAccessibilityAction={({ nativeEvent }) => by(nativeEvent.actionName === 'increment' ? 1 : -1)()}
        onLayout={({ nativeEvent }) => (width.current = nativeEvent.layout.width)}
        testID={testID}
        style={[styles.root(size, disabled), props.style]}
      >
        <View {...forcedColors('edge')} style={styles.track(size)}>
          <MotionView {...forcedColors('fill')} style={[styles.fill(colorScheme), filled]}>
            <View {...forcedColors('mark')} testID="slider-thumb" style={styles.thumb(size, colorScheme)} />
          </MotionView>
        </View>
      </View>
    </GestureDetector>
  );
}

Slider.formBinding = 'slider' as const;

const styles = StyleSheet.create((theme) => ({
  root: (size: Size, disabled: boolean) => ({
    justifyContent: 'center',
    minHeight: theme.metrics.touchTarget,
    paddingHorizontal: thumbSizes[size] / 2,
    borderRadius: theme.metrics.borderRadius.md,
    opacity: disabled ? 0.45 : 1,
    _web: { cursor: disabled ? 'default' : 'pointer', '_focus-visible': focusRing(theme) },
  }),
  track: (size: Size) => ({
    flexDirection: 'row',
    height: { sm: 4, md: 6, lg: 8 }[size] + (theme.effects.inked ? 4 : 0),
    borderRadius: shapeRadius(theme),
    borderWidth: theme.effects.inked ? theme.border.thin : 0,
    borderColor: theme.colors.border.default,
    backgroundColor: theme.effects.inked ? theme.colors.background.input : theme.colors.border.subtle,
  }),
  fill: (scheme: ColorScheme) => ({
    justifyContent: 'center',

    borderRadius: shapeRadius(theme),
    backgroundColor: palette(theme, scheme).solid,
  }),
  thumb: (size: Size, scheme: ColorScheme) => ({
    position: 'absolute',
    end: -thumbSizes[size] / 2,
    width: thumbSizes[size],
    height: thumbSizes[size],
    borderRadius: shapeRadius(theme),
    borderWidth: theme.effects.inked ? theme.border.thin : theme.border.medium,
    borderColor: palette(theme, scheme).edge,
    backgroundColor: theme.colors.text.inverse,
    boxShadow: theme.shadow.sm,
  }),
}));
