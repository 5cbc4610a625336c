import { StyleSheet, useDirection, useTheme } from 'haversack/theme';
import { Text } from 'haversack/ui';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { View } from 'react-native';
import Svg, { Circle, Line, Polygon, Polyline } from 'react-native-svg';
import type { Weighing } from '../data/schema.ts';
import { layout } from '../shell/layout-styles.ts';
import { useFormat } from '../shell/use-format.ts';

const MOST_DOTS = 40;

/** Where `value` lies between two bounds, from 0 to 1. */
const share = (value: number, low: number, high: number): number =>
  high === low ? 0.5 : (value - low) / (high - low);

/** At least two weighings, oldest first. Time runs in the direction of the text. */
export function WeightChart({ weighings }: { weighings: readonly Weighing[] }): ReactElement {
  const { t } = useTranslation();
  const format = useFormat();
  const { colors, metrics, border } = useTheme();
  const rtl = useDirection() === 'rtl';
  const [width, setWidth] = useState(0);

  const [first, last] = [weighings[0]!, weighings.at(-1)!];
  const weights = weighings.map(({ weight }) => weight);
  const [lightest, heaviest] = [Math.min(...weights), Math.max(...weights)];
  const { p120: height, p8: inset, p4: dot } = metrics.spacing;
  const yOf = (weight: number): number =>
    inset + (1 - share(weight, lightest, heaviest)) * (height - 2 * inset);
  const points = weighings.map(({ id, day, weight }) => {
    const along = share(Date.parse(day), Date.parse(first.day), Date.parse(last.day));
    return { id, x: inset + (rtl ? 1 - along : along) * (width - 2 * inset), y: yOf(weight) };
  });
  const line = points.map(({ x, y }) => `${x},${y}`).join(' ');
  const summary = t('weight.chart', {
    first: format.weight(first.weight),
    last: format.weight(last.weight),
    from: format.day(first.day),
    to: format.day(last.day),
  });

  return (
    <View accessible role="img" aria-label={summary} style={styles.chart}>
      <View style={styles.scale(heaviest === lightest)}>
        {[...new Set([heaviest, lightest])].map((weight) => (
          <Text key={weight} variant="caption" color="secondary" align="end">
            {format.number(weight)}
          </Text>
        ))}
      </View>
      <View style={layout.fill}>
        <View style={styles.plot} onLayout={({ nativeEvent }) => setWidth(nativeEvent.layout.width)}>
          {width > 0 && (
            <Svg width={width} height={height}>
              {[...new Set([yOf(heaviest), yOf(lightest)])].map((y) => (
                <Line
                  key={y}
                  x1={0}
                  x2={width}
                  y1={y}
                  y2={y}
                  stroke={colors.border.subtle}
                  strokeDasharray={[dot, dot]}
                />
              ))}
              <Polygon
                points={`${points[0]!.x},${height} ${line} ${points.at(-1)!.x},${height}`}
                fill={colors.state.info}
                fillOpacity={0.1}
              />
              <Polyline
                points={line}
                fill="none"
                stroke={colors.state.info}
                strokeWidth={border.medium}
                strokeLinejoin="round"
              />
              {points.slice(points.length > MOST_DOTS ? -1 : 0).map(({ id, x, y }) => (
                <Circle key={id} cx={x} cy={y} r={dot} fill={colors.state.info} />
              ))}
            </Svg>
          )}
        </View>
        <View style={styles.days}>
          {[first, last].map(({ id, day }) => (
            <Text key={id} variant="caption" color="secondary">
              {format.day(day)}
            </Text>
          ))}
        </View>
      </View>
    </View>
  );
}

const styles = StyleSheet.create(({ metrics: { spacing } }) => ({
  chart: { flexDirection: 'row', gap: spacing.p8, padding: spacing.p16 },
  scale: (level: boolean) => ({ height: spacing.p120, justifyContent: level ? 'center' : 'space-between' }),
  plot: { height: spacing.p120 },
  days: { flexDirection: 'row', justifyContent: 'space-between', marginTop: spacing.p8 },
}));
