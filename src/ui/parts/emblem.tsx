import type { ReactElement } from 'react';
import { StyleSheet, useRestyle } from '../../theme/index.ts';
import type { ColorScheme } from '../../tokens/index.ts';
import { Icon, type IconSource } from '../atoms/icon.tsx';
import { iconColor } from '../styling/icon-color.ts';
import { palette } from '../styling/palette.ts';

/** A large icon on a tile, above a title. */
export function Emblem({
  icon,
  colorScheme,
  ground,
}: {
  icon: IconSource;
  colorScheme: ColorScheme;
  ground: 'solid' | 'soft';
}): ReactElement {
  useRestyle();
  return (
    <Icon
      icon={icon}
      size="xl"
      color={iconColor(colorScheme, ground)}
      style={styles.tile(colorScheme, ground)}
    />
  );
}

const styles = StyleSheet.create((theme) => ({
  tile: (scheme: ColorScheme, ground: 'solid' | 'soft') => ({
    alignItems: 'center',
    justifyContent: 'center',
    width: theme.metrics.spacing.p64,
    height: theme.metrics.spacing.p64,
    marginBottom: theme.metrics.spacing.p8,
    borderRadius: theme.metrics.borderRadius.xl,
    borderWidth: theme.effects.inked ? theme.border.thin : 0,
    borderColor: theme.colors.border.strong,
    backgroundColor: palette(theme, scheme)[ground],
    boxShadow: theme.shadow[theme.effects.inked || ground === 'solid' ? 'sm' : 'none'],
  }),
}));
