import { type HaversackError, toHaversackError } from '../errors.ts';
import { callSafely } from '../platform/emitter.ts';
import type { FileRef } from '../schema/file-field.ts';
import { homesOf, isUnsent } from '../store/files/homes.ts';
import { filesMayFollow, type SyncEngine } from '../sync/engine.ts';
import { hasCode } from './line.ts';
import { keepsSpoiling } from './read-file.ts';
import type { FileStatus } from './types.ts';
import type { Uploader } from './upload.ts';

const NOTHING = { uri: undefined, progress: undefined, error: undefined };

/** One listener's view of one file. It fetches the file, and tries again after each sync. */
export function watchFile(
  { shelf, downloads, activity }: Uploader,
  engine: SyncEngine | undefined,
  { id, type }: FileRef,
  listener: (status: FileStatus) => void,
): () => void {
  const { store } = shelf;
  let shown: FileStatus | undefined;
  let checked: { slot: string; uri: string } | undefined;
  /** How the last try to fetch it ended, or that one is under way. */
  let attempt: HaversackError | 'fetching' | undefined;
  /** A sync ended during the try, so its failure is old news. */
  let overtaken = false;
  /** How many copies in a row were found damaged. */
  let spoiled = 0;
  let [stopped, looking, dirty] = [false, false, false];

  function startFetching(): void {
    attempt = 'fetching';
    overtaken = false;
    void downloads
      .ensure(id, false)
      .then(
        () => (attempt = undefined),
        (error: unknown) =>
          (attempt =
            overtaken && hasCode(error, 'not-found')
              ? undefined
              : toHaversackError(error, 'server-error', 'Could not fetch the file')),
      )
      .then(refresh);
  }

  async function look(): Promise<FileStatus> {
    const blob = await shelf.whole(id);
    if (blob && checked?.slot !== blob.slot)
      checked = (await shelf.isSound(blob))
        ? { slot: blob.slot, uri: await shelf.uri(blob, type) }
        : undefined;
    if (blob) spoiled = checked ? 0 : spoiled + 1;
    if (blob && checked) {
      const { uri } = checked;
      if (!(await isUnsent(store, id))) return { ...NOTHING, uri, state: 'ready' };
      const problem = (await homesOf(store, id)).find((home) => home.problem)?.problem;
      const transfer = activity.transfers.get(id);
      if (transfer) return { ...NOTHING, uri, ...transfer };
      return {
        ...NOTHING,
        uri,
        state: problem ? 'failed' : 'unsent',
        error: problem ?? activity.failures.get(id),
      };
    }
    // Storage that spoils every copy must not have the file fetched without end.
    if (attempt === undefined && spoiled > 1) attempt = keepsSpoiling();
    if (attempt === undefined && !engine?.paused) startFetching();
    const transfer = activity.transfers.get(id);
    if (transfer) return { ...NOTHING, ...transfer };
    // A retry shows once it has got somewhere, so that "waiting" does not flicker.
    if (attempt === 'fetching') return shown && !shown.uri ? shown : { ...NOTHING, state: 'loading' };
    const passing =
      !attempt || attempt.retryable || hasCode(attempt, 'not-found', 'sync-disabled', 'unauthorized');
    return { ...NOTHING, state: passing ? 'waiting' : 'failed', error: attempt };
  }

  async function refresh(): Promise<void> {
    dirty = true;
    if (looking) return;
    looking = true;
    while (dirty && !stopped) {
      dirty = false;
      const status = await look().catch((cause: unknown): FileStatus => {
        return {
          ...NOTHING,
          state: 'failed',
          error: toHaversackError(cause, 'storage-error', 'Could not read the file'),
        };
      });
      const same =
        shown?.uri === status.uri && shown?.state === status.state && shown.progress === status.progress;
      if (!stopped && !(same && shown?.error?.message === status.error?.message))
        callSafely(listener, (shown = status));
    }
    looking = false;
  }

  function retry(): void {
    if (attempt === 'fetching') overtaken = true;
    else attempt = undefined;
    void refresh();
  }

  const removers = [
    activity.changes.on((file) => void (file === id && refresh())),
    // Another tab may be the one that syncs.
    store.events.on(
      ({ topics, foreign }) => void (topics.includes('files') && (foreign ? retry() : refresh())),
    ),
    engine?.runs.on(({ error }) => void (filesMayFollow(error) && !shown?.uri && retry())),
  ];
  void refresh();
  return () => {
    stopped = true;
    for (const remove of removers) remove?.();
  };
}
