import { Redirect, router, useLocalSearchParams } from 'expo-router';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { PetDetails } from '../../../../pets/pet-details.tsx';
import { hasRoomBeside } from '../../../../pets/show-pet.ts';
import { BesideRail } from '../../../../shell/beside-rail.tsx';
import { goBack } from '../../../../shell/go-back.ts';

export default function PetScreen(): ReactElement {
  const { id } = useLocalSearchParams<{ id: string }>();
  // Only as a link is opened: turning a tablet must not close a dialog that is being typed in.
  const [beside] = useState(hasRoomBeside);
  if (beside) return <Redirect href={{ pathname: '/', params: { pet: id } }} />;
  return (
    <BesideRail>
      <PetDetails id={id} onBack={() => goBack()} onGone={() => router.dismissTo('/')} />
    </BesideRail>
  );
}
