import { StoredAvatar } from 'haversack/forms';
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

export function PetAvatar({
  type,
  photo,
  large = false,
}: Pick<Pet, 'type' | 'photo'> & { large?: boolean }): ReactElement {
  // Without a photo it is a bare icon, with no file to watch, since a list mounts thousands.
  if (photo)
    return (
      <StoredAvatar
        file={photo}
        icon={TYPE_ICONS[type]}
        colorScheme={TINTS[type]}
        shape="square"
        size={large ? 'lg' : 'md'}
      />
    );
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

const styles = StyleSheet.create(({ colors, effects, border, metrics: { spacing, borderRadius } }) => ({
  tile: (type: Pet['type'], large: boolean) => ({
    alignItems: 'center',
    justifyContent: 'center',
    width: large ? spacing.p64 : spacing.p44,
    height: large ? spacing.p64 : spacing.p44,
    borderRadius: large ? borderRadius.xl : borderRadius.lg,
    borderWidth: effects.inked ? border.thin : 0,
    borderColor: colors.border.strong,
    backgroundColor: colors.state[`${TINTS[type]}Bg`],
  }),
}));
