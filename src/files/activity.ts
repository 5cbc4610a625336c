import type { HaversackError } from '../errors.ts';
import { Emitter } from '../platform/emitter.ts';

export interface Transfer {
  readonly state: 'downloading' | 'uploading';
  readonly progress: number;
}

/** What this connection is doing with each file, and how its last upload failed. */
export class Activity {
  readonly changes = new Emitter<string>();
  readonly transfers = new Map<string, Transfer>();
  readonly failures = new Map<string, HaversackError>();

  /** Gives a function to call as each of the `left` parts is done. */
  begin(file: string, state: Transfer['state'], left: number, total: number): () => void {
    const show = (): void => {
      this.transfers.set(file, { state, progress: total === 0 ? 1 : (total - left) / total });
      this.changes.emit(file);
    };
    show();
    return () => (left--, show());
  }

  end(file: string): void {
    if (this.transfers.delete(file)) this.changes.emit(file);
  }

  setFailure(file: string, error: HaversackError | undefined): void {
    if (error) this.failures.set(file, error);
    if (error || this.failures.delete(file)) this.changes.emit(file);
  }
}
