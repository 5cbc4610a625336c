import type { ReactElement } from 'react';
import { View } from 'react-native';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { MotionView, useSpring } from '../behaviour/motion.ts';
import { share } from '../behaviour/snap.ts';
import { useLoop } from '../parts/spinner.tsx';
import { forcedColors } from '../styling/forced-colors.ts';
import { palette } from '../styling/palette.ts';
import { shapeRadius } from '../styling/shape-radius.ts';
import type { CommonProps, Size } from '../props/vocabulary.ts';

export interface ProgressProps extends CommonProps {
  /** From 0 to `max`. Without one the bar sweeps, for work of unknown length. */
  value?: number | null;
  /** @default 100 */
  max?: number;
  /** @default 'md' */
  size?: Size;
  /** @default 'primary' */
  colorScheme?: ColorScheme;
  /** "Loading" by default. */
  accessibilityLabel?: string;
}

/** How much of a task is done. */
export function Progress({
  value,
  max = 100,
  size = 'md',
  colorScheme = 'primary',
  accessibilityLabel,
  style,
  testID,
}: ProgressProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const percent = typeof value === 'number' ? share(value, 0, max) * 100 : undefined;
  return (
    <View
      accessible
      role="progressbar"
      aria-label={accessibilityLabel ?? strings.loading}
      {...(percent !== undefined && {
        'aria-valuemin': 0,
        'aria-valuemax': 100,
        'aria-valuenow': Math.round(percent),
      })}
      {...forcedColors('edge')}
      testID={testID}
      style={[styles.track(size, colorScheme), style]}
    >
      {percent === undefined ? (
        <Sweep colorScheme={colorScheme} />
      ) : (
        <Fill percent={percent} colorScheme={colorScheme} />
      )}
    </View>
  );
}

function Fill({ percent, colorScheme }: { percent: number; colorScheme: ColorScheme }): ReactElement {
  useRestyle();
  const shown = useSpring(percent);
  const width = useAnimatedStyle(() => ({ width: `${Math.max(0, shown.get())}%` }));
  return <MotionView {...forcedColors('fill')} style={[styles.fill(colorScheme), width]} />;
}

// Two widths in a row, since a row mirrors by itself.
function Sweep({ colorScheme }: { colorScheme: ColorScheme }): ReactElement {
  useRestyle();
  const phase = useLoop(1400);
  const gap = useAnimatedStyle(() => ({ width: `${Math.max(0, phase.get() * 140 - 40)}%` }));
  const bar = useAnimatedStyle(() => ({ width: `${Math.min(40, phase.get() * 140)}%` }));
  return (
    <>
      <MotionView style={gap} />
      <MotionView {...forcedColors('fill')} style={[styles.fill(colorScheme), bar]} />
    </>
  );
}

const styles = StyleSheet.create((theme) => ({
  track: (size: Size, scheme: ColorScheme) => ({
    flexDirection: 'row',
    overflow: 'hidden',
    height: { sm: 4, md: 8, lg: 12 }[size] + (theme.effects.inked ? 2 * theme.border.thin : 0),
    borderRadius: shapeRadius(theme),
    borderWidth: theme.effects.inked ? theme.border.thin : 0,
    borderColor: theme.colors.border.strong,
    backgroundColor: palette(theme, scheme).soft,
  }),
  fill: (scheme: ColorScheme) => ({
    borderRadius: shapeRadius(theme),
    backgroundColor: palette(theme, scheme).solid,
  }),
}));
