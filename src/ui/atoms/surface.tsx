import type { ReactElement } from 'react';
import { View, type ViewProps } from 'react-native';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { SpacingToken, Theme } from '../../tokens/index.ts';
import { backdropFilter, Blur } from '../parts/blur.tsx';
import type { Rounded, Shadow, Size } from '../props/vocabulary.ts';

type Padding = 'none' | Size | SpacingToken;
type Border = boolean | 'none' | keyof Theme['border'];

export interface SurfaceProps extends ViewProps {
  /** The shadow. From `md` up the surface also takes the elevated colour. @default 'none' */
  elevation?: Shadow;
  /** A size, or a spacing token such as `p20`. @default 'md' */
  padding?: Padding;
  /** @default 'lg' */
  radius?: Rounded;
  /** A width, or `true` for the thin one. @default false */
  border?: Border;
}

/** A themed panel. It blurs what lies behind it where the theme says so. */
export function Surface({
  elevation = 'none',
  padding = 'md',
  radius = 'lg',
  border = false,
  style,
  children,
  ...rest
}: SurfaceProps): ReactElement {
  useRestyle();
  return (
    <View {...rest} style={[styles.surface(elevation, padding, radius, border), style]}>
      <Blur radius={radius} />
      {children}
    </View>
  );
}

const styles = StyleSheet.create((theme) => {
  const { spacing, borderRadius } = theme.metrics;
  return {
    surface: (elevation: Shadow, padding: Padding, radius: Rounded, border: Border) => ({
      padding: { ...spacing, none: 0, sm: spacing.p12, md: spacing.p16, lg: spacing.p24 }[padding],
      borderRadius: borderRadius[radius],
      borderWidth: !border || border === 'none' ? 0 : theme.border[border === true ? 'thin' : border],
      borderColor: theme.colors.border.subtle,
      backgroundColor:
        theme.colors.background[elevation === 'md' || elevation === 'lg' ? 'elevated' : 'surface'],
      boxShadow: theme.shadow[elevation],
      _web: backdropFilter(theme),
    }),
  };
});
