import type { ReactElement } from 'react';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import { onWeb } from '../behaviour/on-web.ts';
import { Text, type TextProps } from './text.tsx';

type Level = 1 | 2 | 3 | 4;

export interface HeadingProps extends Omit<TextProps, 'variant' | 'size'> {
  /** The rank in the page's outline. @default 1 */
  level?: Level;
  /** The level to look like, where that differs from the rank. */
  size?: Level;
}

/** A title that screen readers can jump to. */
export function Heading({
  level = 1,
  size = level,
  weight = size <= 2 ? 'bold' : 'semibold',
  style,
  ...rest
}: HeadingProps): ReactElement {
  useRestyle();
  return (
    <Text
      role="heading"
      {...onWeb({ 'aria-level': level })}
      {...rest}

      style={[styles.heading(size, weight), style]}
    />
  );
}

const sizes = { 1: '3xl', 2: '2xl', 3: 'xl', 4: 'lg' } as const;

const styles = StyleSheet.create(({ metrics, typography }) => ({
  heading: (level: Level, weight: NonNullable<TextProps['weight']>) => ({
    fontFamily: typography.family.heading,
    fontWeight: typography.weight[weight],
    fontSize: metrics.fontSize[sizes[level]],
    lineHeight: Math.round(
      metrics.fontSize[sizes[level]] * typography.lineHeight[level <= 2 ? 'tight' : 'normal'],
    ),
    letterSpacing: typography.letterSpacing[level <= 3 ? 'tight' : 'normal'],
  }),
}));
