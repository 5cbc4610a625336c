import { StyleSheet } from 'haversack/theme';
import { Icon } from 'haversack/ui';
import type { ReactElement } from 'react';
import type { Pet } from '../data/schema.ts';
import { TYPE_ICONS } from './pet-icons.ts';

const TINTS = {
  dog: 'warning',
  cat: 'info',
  bird: 'success',
  rabbit: 'error',
  fish: 'info',
  other: 'success',
} as const;

export function PetAvatar({ type, large = false }: { type: Pet['type']; large?: boolean }): ReactElement {
  return (
    <Icon
      icon={TYPE_ICONS[type]}
      size={large ? 'xl' : 'lg'}
      weight="duotone"
      color={TINTS[type]}
      style={styles.tile(type, large)}
    />
  );
}

const styles = StyleSheet.create(({ colors, metrics: { spacing, borderRadius } }) => ({
  tile: (type: Pet['type'], large: boolean) => ({
    alignItems: 'center',
    justifyContent: 'center',
    width: large ? spacing.p64 : spacing.p44,
    height: large ? spacing.p64 : spacing.p44,
    borderRadius: large ? borderRadius.xl : borderRadius.lg,
    backgroundColor: colors.state[`${TINTS[type]}Bg`],
  }),
}));
