import { router, useLocalSearchParams } from 'expo-router';
import type { ReactElement } from 'react';
import { PetForm } from '../../../../pets/pet-form.tsx';

const showPet = (id: string): void => router.dismissTo({ pathname: '/pets/[id]', params: { id } });

export default function EditPetScreen(): ReactElement {
  const { id } = useLocalSearchParams<{ id: string }>();
  return <PetForm id={id} onBack={() => showPet(id)} onSaved={(pet) => showPet(pet.id)} />;
}
