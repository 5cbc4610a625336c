import { createWriteStream } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { toHaversackError } from '../errors.ts';
import { withUpkeep } from '../server/admin/open-upkeep.ts';
import { toPlainJson } from '../server/admin/plain-json.ts';
import type { Upkeep } from '../server/admin/upkeep.ts';
import { confirm } from './outcome.ts';
import { loadConfig, type StorageFlags, storageFrom } from './storage.ts';

// Standard output has only JSON, for other programs. What is meant for the operator goes to standard error.

interface DestructiveFlags extends StorageFlags {
  dryRun?: boolean;
  yes?: boolean;
}

const PAGE = 1000;

async function using<T>(
  flags: StorageFlags,
  work: (admin: Upkeep, hasFileStore: boolean) => Promise<T>,
): Promise<T> {
  return withUpkeep({ ...storageFrom(flags), ...(await loadConfig(flags.config)) }, work);
}

function destroy(
  flags: DestructiveFlags,
  work: (admin: Upkeep, dryRun: boolean) => Promise<object & { files?: number }>,
): Promise<void> {
  return using(flags, async (admin, hasFileStore) => {
    if (!flags.dryRun && !flags.yes && process.stdin.isTTY) {
      console.error(`This goes for good: ${JSON.stringify(await work(admin, true))}`);
      if (!(await confirm(false))) throw new Error('Stopped. Nothing was changed.');
    }
    const report = await work(admin, !!flags.dryRun);
    console.log(JSON.stringify(report));
    if (flags.dryRun) console.error('This was a dry run, so nothing was changed.');
    else if (report.files && !hasFileStore)
      console.error(
        "The files stay until the server's next daily sweep. To remove them now, run this again with --files or --s3-bucket.",
      );
  });
}

export function list(flags: StorageFlags & { user?: string }): Promise<void> {
  return using(flags, async ({ spaces }) => {
    for (
      let after = '', page;
      (page = await spaces.list({ userId: flags.user, after, limit: PAGE })).length > 0;
    ) {
      for (const space of page) console.log(JSON.stringify(space));
      after = page.at(-1)!.id;
    }
  });
}

export function exportUser(userId: string, flags: StorageFlags & { out?: string }): Promise<void> {
  return using(flags, async (admin) => {
    const data = await admin.exportUser(userId);
    const { out } = flags;
    if (!out) return console.log(toPlainJson(data));
    await mkdir(dirname(out), { recursive: true });
    await mkdir(out, { mode: 0o700 }).catch((error: unknown) => {
      throw toHaversackError(error, 'invalid-argument', 'Give --out a folder that does not exist yet');
    });
    // A file is named by its id, since its name is a user's text.
    for (const file of data.spaces.flatMap(({ files }) => files))
      await pipeline(file.read(), createWriteStream(join(out, file.id)));
    // This comes last, so that it shows the export to be whole.
    await writeFile(join(out, 'export.json'), toPlainJson(data));
    console.error(`Wrote ${join(out, 'export.json')}`);
  });
}

export function erase(
  userId: string,
  flags: DestructiveFlags & { deleteSharedSpaces?: boolean },
): Promise<void> {
  const { deleteSharedSpaces } = flags;
  return destroy(flags, (admin, dryRun) => admin.eraseUser(userId, { deleteSharedSpaces, dryRun }));
}

export function deleteSpace(spaceId: string, flags: DestructiveFlags): Promise<void> {
  return destroy(flags, (admin, dryRun) => admin.spaces.delete(spaceId, { dryRun }));
}

export function prune(flags: DestructiveFlags & { olderThanDays: number }): Promise<void> {
  return destroy(flags, (admin, dryRun) => admin.prune({ olderThanDays: flags.olderThanDays, dryRun }));
}
