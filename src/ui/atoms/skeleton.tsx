import type { ReactElement } from 'react';
import { Platform, View } from 'react-native';
import { useAnimatedStyle } from 'react-native-reanimated';
import { StyleSheet, useRestyle, useStrings } from '../../theme/index.ts';
import { MotionView } from '../behaviour/motion.ts';
import { useLoop } from '../parts/spinner.tsx';
import { SpokenText } from '../parts/spoken-text.tsx';
import type { CommonProps } from '../props/vocabulary.ts';
import { fontSize } from '../styling/font.ts';
import { forcedColors } from '../styling/forced-colors.ts';

export interface SkeletonProps extends CommonProps {
  /** A line of text, a ListItem with a picture, or a block, whose height `style` may set. @default 'text' */
  variant?: 'text' | 'row' | 'block';
  /** How many lines, rows or blocks. @default 1 */
  count?: number;
  /** What screen readers say. "Loading" by default. Give `null` to all but one of several skeletons. */
  accessibilityLabel?: string | null;
}

/** The shape of content that is on its way. It pulses, and stands still under reduced motion. */
export function Skeleton({
  variant = 'text',
  count = 1,
  accessibilityLabel,
  style,
  testID,
}: SkeletonProps): ReactElement {
  useRestyle();
  const strings = useStrings();
  const label = accessibilityLabel === null ? undefined : (accessibilityLabel ?? strings.loading);
  const phase = useLoop(1600);
  const pulse = useAnimatedStyle(() => ({ opacity: 0.75 - 0.25 * Math.cos(phase.get() * 2 * Math.PI) }));
  const bone = forcedColors('edge');

  const shape = (index: number): ReactElement => {
    if (variant === 'block') return <View key={index} {...bone} style={[styles.bone, styles.block]} />;
    if (variant === 'text')
      return (
        <View
          key={index}
          {...bone}
          style={[styles.bone, styles.line(index > 0 && index === count - 1 ? 60 : 100)]}
        />
      );
    return (
      <View key={index} style={styles.row}>
        <View {...bone} style={[styles.bone, styles.picture]} />
        <View style={styles.lines}>
          <View {...bone} style={[styles.bone, styles.line([40, 55, 32][index % 3]!)]} />
          <View {...bone} style={[styles.bone, styles.line([65, 48, 72][index % 3]!)]} />
        </View>
      </View>
    );
  };

  return (
    <View
      {...(Platform.OS !== 'web' && label && { accessible: true, 'aria-label': label, 'aria-busy': true })}
      testID={testID}
      style={style}
    >
      <MotionView aria-hidden testID="skeleton-shapes" style={[styles.shapes(variant === 'block'), pulse]}>
        {Array.from({ length: count }, (_, index) => shape(index))}
      </MotionView>
      {label ? <SpokenText>{label}</SpokenText> : null}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  const text = fontSize(theme, 'md');
  return {
    shapes: (apart: boolean) => ({ flexGrow: 1, gap: apart ? spacing.p12 : 0 }),
    // A tint of the edge colour shows on every surface of every theme.
    bone: { backgroundColor: theme.colors.border.default, opacity: 0.25, borderRadius: borderRadius.sm },
    line: (percent: number) => ({
      width: `${percent}%`,
      height: text.fontSize * 0.8,
      marginVertical: (text.lineHeight - text.fontSize * 0.8) / 2,
    }),
    block: { flexGrow: 1, flexShrink: 1, height: spacing.p96, borderRadius: borderRadius.xl },
    row: {
      flexDirection: 'row',
      alignItems: 'center',
      gap: spacing.p12,
      paddingHorizontal: spacing.p16,
      paddingVertical: spacing.p12,
    },
    picture: { width: spacing.p44, height: spacing.p44, borderRadius: borderRadius.lg },
    lines: { flex: 1 },
  };
});
