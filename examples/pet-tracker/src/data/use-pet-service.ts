import { useDatabase } from 'haversack/react';
import { useMemo } from 'react';
import { OfflinePetStorageService } from './offline-pet-storage-service.ts';
import type { schema } from './schema.ts';

export function usePetService(): OfflinePetStorageService {
  const db = useDatabase<typeof schema>();
  return useMemo(() => new OfflinePetStorageService(db), [db]);
}
