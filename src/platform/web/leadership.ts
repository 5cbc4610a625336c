import type { HaversackError } from '../../errors.ts';
import { toStorageError } from '../sqlite-error.ts';
import { nameOf } from './messages.ts';
import { randomName } from './pending-calls.ts';
import { startWorker, workerError } from './start-worker.ts';
import { acquireWebLock } from './tab-lock.ts';

export interface Candidacy {
  /** The name under which this tab's worker announces itself. */
  readonly leader: string;
  /** Leaves the queue, or ends the worker and lets the next tab lead. */
  resign(): void;
}

interface CandidacyOptions {
  readonly file: string;
  readonly durability: 'full' | 'normal';
  onElected(worker: Worker): void;
  /** The candidacy is over by the time this is called. */
  onFailed(error: HaversackError): void;
}

/** Only one worker can hold a database's files. Each connection queues for the lock that says whose it is. */
export function standForLeader({ file, durability, onElected, onFailed }: CandidacyOptions): Candidacy {
  const leader = randomName();
  const resigned = new AbortController();
  const { signal } = resigned;
  const onResign = (undo: () => void): void =>
    signal.aborted ? undo() : signal.addEventListener('abort', undo);

  const fail = (error: unknown): void => {
    if (signal.aborted) return;
    resigned.abort();
    onFailed(toStorageError(error));
  };

  const lead = async (): Promise<void> => {
    const release = await acquireWebLock(nameOf(file, 'leader'), signal);
    const worker = await startWorker({ type: 'open', file, durability, leader }).catch((error: unknown) => {
      release();
      throw error;
    });
    onResign(() => {
      worker.terminate();
      release();
    });
    worker.onerror = (event) => fail(workerError(event.message));
    if (!signal.aborted) onElected(worker);
  };

  lead().catch(fail);
  return { leader, resign: () => resigned.abort() };
}
