import { router } from 'expo-router';
import { ListItem } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import type { Pet } from '../data/schema.ts';
import { useFormat } from '../shell/use-format.ts';
import { PetAvatar } from './pet-avatar.tsx';

export function PetRow({ pet }: { pet: Pet }): ReactElement {
  const { t } = useTranslation();
  const format = useFormat();
  const facts = [pet.breed || t(`pet.types.${pet.type}`), pet.birthDate && format.age(pet.birthDate)];
  return (
    <ListItem
      testID="pet-row"
      left={<PetAvatar type={pet.type} />}
      title={pet.name}
      description={format.facts(...facts)}
      value={pet.weight === undefined ? undefined : format.weight(pet.weight)}
      onPress={() => router.push({ pathname: '/pets/[id]', params: { id: pet.id } })}
    />
  );
}
