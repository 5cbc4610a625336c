'use client';

export { DatabaseProvider, type DatabaseProviderProps, useDatabase } from './database-provider.tsx';
export { useAggregate, useCount } from './use-aggregate.ts';
export { useFile, type UseFileResult } from './use-file.ts';
export { type InfiniteResult, useInfiniteQuery } from './use-infinite-query.ts';
export type { LiveResult } from './use-live.ts';
export { type OpenDatabaseResult, useOpenDatabase } from './use-open-database.ts';
export { useQuery, useRecord } from './use-query.ts';
export {
  useStorage,
  useStorageBoolean,
  type UseStorageBooleanResult,
  type UseStorageOptions,
  type UseStorageResult,
} from './use-storage.ts';
export { useConflicts, useRejections, useSpaces, useSyncStatus } from './use-sync.ts';
