import { createHash, randomUUID } from 'node:crypto';
import { linkSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ConnectionOptions } from '../platform.ts';
import { SIDE_FILES } from '../removal.ts';

/** The Jest preset gives each test a folder of its own. */
export const defaultDirectory = (): string => process.env.HAVERSACK_TEST_DIRECTORY ?? '.data';

/** Of a database's file, in a directory that exists. */
export function pathOf({ directory = defaultDirectory(), file }: ConnectionOptions): string {
  return join(realpathSync(directory), `${file}.db`);
}

/** Where the database at `path` keeps its files. */
export const folderBeside = (path: string): string => path.replace(/\.db$/, '.files');

/** Differs between a file and one that takes its name, for as long as the first is open. Undefined if there is none. */
export function identityOf(path: string): bigint | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
}

export function removeSideFiles(path: string): void {
  for (const suffix of SIDE_FILES) rmSync(path + suffix, { force: true });
}

/** A file name for any text: readable, and distinct even where the file system ignores case. */
export function fileNameFor(name: string): string {
  const digest = createHash('sha256').update(name, 'utf16le').digest('hex').slice(0, 16);
  return `${name.replace(/[^\w-]/g, '_').slice(0, 64)}-${digest}`;
}

export function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT';
}

/** Readers see the old file or the new, never a part. Only its owner can read it. */
export function writeAtomically(path: string, text: string, { replace = true } = {}): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, text, { mode: 0o600, flush: true });
    if (replace) renameSync(draft, path);
    else linkUnlessPresent(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

function linkUnlessPresent(draft: string, path: string): void {
  try {
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}
