import { Icon, ListItem, Menu, SwipeActions } from 'haversack/ui';
import { CloudArrowUpIcon } from 'phosphor-react-native/src/icons/CloudArrowUp';
import { useContext } from 'react';
import type { ReactElement } from 'react';
import type { ListedPet } from '../data/schema.ts';
import { PetAvatar } from './pet-avatar.tsx';
import { RowActionsContext } from './row-actions.tsx';
import { showPet } from './show-pet.ts';

export function PetRow({ pet, selected }: { pet: ListedPet; selected: boolean }): ReactElement {
  const { format, typeNames, unsentLabel, actionsOf } = useContext(RowActionsContext)!;
  const facts = [pet.breed || typeNames[pet.type], pet.birthDate && format.age(pet.birthDate)];
  const unsent = pet._sync.pending && unsentLabel && (
    <Icon icon={CloudArrowUpIcon} size="sm" color="secondary" accessibilityLabel={unsentLabel} />
  );
  const row = (
    <ListItem
      testID="pet-row"
      truncate
      left={<PetAvatar type={pet.type} photo={pet.photo} />}
      title={pet.name}
      description={format.facts(...facts)}
      value={pet.weight === undefined ? undefined : format.weight(pet.weight)}
      right={unsent}
      selected={selected}
      onPress={() => showPet(pet.id, 'push')}
    />
  );
  const actions = actionsOf(pet);
  if (!actions) return row;
  return (
    <Menu
      openOn="longPress"
      align="end"
      title={pet.name}
      items={actions.menu}
      trigger={
        <SwipeActions accessibilityLabel={pet.name} actions={actions.swipe}>
          {row}
        </SwipeActions>
      }
    />
  );
}
