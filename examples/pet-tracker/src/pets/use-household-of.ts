import type { Space } from 'haversack';
import { useSpaces } from 'haversack/react';
import { useEffect, useState } from 'react';
import { usePetService } from '../data/use-pet-service.ts';

/** The household that a pet is shared with, if any. It follows a move made on any device. */
export function useHouseholdOf(petId: string): Space | undefined {
  const { pets } = usePetService().db.collections;
  const { data: households } = useSpaces();
  const [holds, setHolds] = useState<Record<string, boolean>>({});
  useEffect(() => {
    const stops = households.map(({ id: space }) =>
      pets.watch({ where: { id: petId }, space }, (found) =>
        setHolds((before) => ({ ...before, [space]: found.length > 0 })),
      ),
    );
    return () => stops.forEach((stop) => stop());
  }, [pets, households, petId]);
  return households.find(({ id }) => holds[id]);
}
