import { useEffect, useState, type ReactElement } from 'react';
import { View } from 'react-native';
import { Gesture, GestureDetector } from 'react-native-gesture-handler';
import { useAnimatedStyle, useSharedValue, withSpring } from 'react-native-reanimated';
import { scheduleOnRN } from 'react-native-worklets';
import { StyleSheet, useDirection, useRestyle } from '../../theme/index.ts';
import { MotionView, spring } from '../behaviour/motion.ts';
import { SWIPE_COAST, SWIPE_SLOP, useOpenRow } from '../behaviour/use-open-row.ts';
import { swipeButtons, swipeStyles, type SwipeRowProps } from './swipe-buttons.tsx';

const settle = { ...spring, overshootClamping: true };

/** SwipeActions on a device, where the drag runs on the UI thread. */
export function DeviceSwipeRow(props: SwipeRowProps): ReactElement {
  useRestyle();
  const { children, actions, style, testID } = props;
  const sign = useDirection() === 'rtl' ? 1 : -1;
  const width = useSharedValue(0);
  const shown = useSharedValue(0);
  const [open, setOpen] = useOpenRow();
  const [used, setUsed] = useState(false);

  const slide = (next: boolean): void => {
    setOpen(next);
    setUsed(true);
    shown.set(withSpring(next ? 1 : 0, settle));
  };
  // Another row has opened.
  useEffect(() => {
    if (!open && shown.get() > 0) shown.set(withSpring(0, settle));
  }, [open, shown]);

  const from = open ? 1 : 0;
  const drag = Gesture.Pan()
    // Closed, it leaves a swipe the other way to the navigator.
    .activeOffsetX(open ? [-SWIPE_SLOP, SWIPE_SLOP] : sign * SWIPE_SLOP)
    .failOffsetY([-SWIPE_SLOP, SWIPE_SLOP])
    .enabled(actions.length > 0)
    .withTestId(`${testID ?? 'swipe-actions'}-drag`)
    .onStart(() => {
      'worklet';
      scheduleOnRN(setUsed, true);
    })
    .onUpdate(({ translationX }) => {
      'worklet';
      shown.set(Math.min(1, Math.max(0, from + (sign * translationX) / (width.get() || 1))));
    })
    .onEnd(({ translationX, velocityX }, released) => {
      'worklet';
      const aim = from + (sign * (translationX + velocityX * SWIPE_COAST)) / (width.get() || 1);
      scheduleOnRN(slide, (released ? aim : from) > 0.5);
    });
  const rowShift = useAnimatedStyle(() => ({
    transform: [{ translateX: sign * shown.get() * width.get() }],
  }));
  const stripWidth = useAnimatedStyle(() => ({ width: shown.get() * width.get() }));

  return (
    <View testID={testID} style={[swipeStyles.root, style]}>
      <GestureDetector gesture={drag}>
        <MotionView style={rowShift}>
          {children}
          {open ? (
            <View
              testID="swipe-cover"
              style={StyleSheet.absoluteFill}
              onStartShouldSetResponder={() => true}
              onResponderRelease={() => slide(false)}
            />
          ) : null}
        </MotionView>
      </GestureDetector>
      <MotionView aria-hidden={!open} style={[swipeStyles.strip, stripWidth]}>
        <View
          testID="swipe-buttons"
          onLayout={({ nativeEvent }) => width.set(nativeEvent.layout.width)}
          style={swipeStyles.buttons}
        >
          {swipeButtons(props, used, () => slide(false))}
        </View>
      </MotionView>
    </View>
  );
}
