import { useEffect, useState } from 'react';
import { toHaversackError } from '../errors.ts';
import type { FileState, FileStatus } from '../files/types.ts';
import type { FileRef } from '../schema/file-field.ts';
import { type AnyDatabase, useGivenOrProvided } from './database-provider.tsx';

/** `none` is for a field with no file. */
export interface UseFileResult extends Omit<FileStatus, 'state'> {
  readonly state: FileState | 'none';
}

const NONE: UseFileResult = { uri: undefined, state: 'none', progress: undefined, error: undefined };
const LOADING: UseFileResult = { ...NONE, state: 'loading' };

/** A file's URI and standing. It is downloaded if need be. */
export function useFile(file: FileRef | null | undefined, db?: AnyDatabase): UseFileResult {
  const { files } = useGivenOrProvided(db);
  const [id, type] = [file?.id, file?.type];
  const [latest, setLatest] = useState<{ files: unknown; id: string; status: UseFileResult }>();

  useEffect(() => {
    if (id === undefined) return undefined;
    const show = (status: UseFileResult): void => setLatest({ files, id, status });
    try {
      return files.watch({ id, type: type!, name: '', size: 0 }, show);
    } catch (error) {
      show({
        ...NONE,
        state: 'failed',
        error: toHaversackError(error, 'invalid-argument', 'Could not watch the file'),
      });
      return undefined;
    }
  }, [files, id, type]);

  if (id === undefined) return NONE;
  return latest?.id === id && latest.files === files ? latest.status : LOADING;
}
