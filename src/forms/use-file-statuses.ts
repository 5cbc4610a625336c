import { useEffect, useRef, useState } from 'react';
import { toHaversackError } from '../errors.ts';
import type { Files, FileStatus } from '../files/types.ts';
import type { FileRef } from '../schema/file-field.ts';

/** `useFile` for a list, by id. A file that stays in the list is not read again when others come and go. */
export function useFileStatuses(files: Files, wanted: readonly FileRef[]): ReadonlyMap<string, FileStatus> {
  const [statuses, setStatuses] = useState<ReadonlyMap<string, FileStatus>>(new Map());
  const stops = useRef(new Map<string, () => void>()).current;

  useEffect(
    () => () => {
      for (const stop of stops.values()) stop();
      stops.clear();
    },
    [files, stops],
  );

  useEffect(() => {
    for (const [id, stop] of stops) {
      if (wanted.some((file) => file.id === id)) continue;
      stop();
      stops.delete(id);
    }
    for (const file of wanted) {
      if (stops.has(file.id)) continue;
      const show = (status: FileStatus): void => setStatuses((all) => new Map(all).set(file.id, status));
      try {
        stops.set(file.id, files.watch(file, show));
      } catch (cause) {
        stops.set(file.id, () => {});
        const error = toHaversackError(cause, 'invalid-argument', 'Could not watch the file');
        show({ state: 'failed', uri: undefined, progress: undefined, error });
      }
    }
  });

  return statuses;
}
