import { HaversackError } from '../../errors.ts';
import { readVersioned } from '../project/config.ts';
import type { Project } from '../project/project.ts';

/** Holds each copied file as it came, which is the base of a three-way merge. It belongs in version control. */
export const ORIGINALS_FILE = 'haversack-lock.json';

export function readOriginals(project: Project): Map<string, string> {
  const { files = {} } = readVersioned<{ files: Record<string, unknown> }>(project, ORIGINALS_FILE);
  const entries = Object.entries(files ?? {}).map(([file, lines]): [string, string] => {
    if (Array.isArray(lines)) return [file, lines.join('\n')];
    throw new HaversackError(
      'corrupt',
      `${ORIGINALS_FILE} is damaged at "${file}". Restore it from version control.`,
    );
  });
  return new Map(entries);
}

/** A line of source to a line of JSON, so that it diffs and merges well. */
export function writeOriginals(project: Project, originals: ReadonlyMap<string, string>): void {
  const files = Object.fromEntries(
    [...originals.keys()].sort().map((file) => [file, originals.get(file)!.split('\n')]),
  );
  project.write(ORIGINALS_FILE, `${JSON.stringify({ version: 1, files }, null, 1)}\n`);
}
