import type { HaversackError } from '../errors.ts';
import type { Files } from '../files/types.ts';
import type { FileRef } from '../schema/file-field.ts';
import { fileIdsWithin, filesWithin } from './files-within.ts';
import type { Typing } from './kept-typing.ts';

/** Whether a failure to read a file means that it is nowhere, and not only out of reach. */
export const meansGone = (error: unknown): boolean =>
  ['not-found', 'corrupt'].includes((error as Partial<HaversackError> | undefined)?.code ?? '');

async function isGone(files: Files, file: FileRef): Promise<boolean> {
  const parts = files.stream(file)[Symbol.asyncIterator]();
  const gone = await parts.next().then(() => false, meansGone);
  await parts.return?.();
  return gone;
}

/** The files that only a kept draft refers to. The database does not know of drafts, so its clean-up may take them. */
export class DraftedFiles {
  /** Where to look. A collection does not say which database it is in. */
  files: Files | undefined;
  private readonly ids = new Set<string>();
  private gone = new Set<string>();

  note({ typed, before }: Pick<Typing, 'typed' | 'before'>): void {
    const ofRecord = fileIdsWithin(before);
    for (const id of fileIdsWithin(typed)) if (!ofRecord.has(id)) this.ids.add(id);
  }

  /** Those that a record holds are the database's to keep or to fetch. */
  release(record: unknown): void {
    if (this.ids.size === 0) return;
    for (const id of fileIdsWithin(record)) {
      this.ids.delete(id);
      this.gone.delete(id);
    }
  }

  get any(): boolean {
    return this.ids.size > 0;
  }

  has({ id }: FileRef): boolean {
    return this.ids.has(id);
  }

  /** As the last check found. */
  isGone({ id }: FileRef): boolean {
    return this.gone.has(id);
  }

  async check(values: unknown): Promise<void> {
    const gone = new Set<string>();
    for (const { file } of filesWithin(values))
      if (this.files && this.has(file) && (await isGone(this.files, file))) gone.add(file.id);
    this.gone = gone;
  }

  pathsOfGone(values: unknown): string[] {
    if (this.gone.size === 0) return [];
    return filesWithin(values).flatMap(({ path, file }) => (this.isGone(file) ? path : []));
  }
}
