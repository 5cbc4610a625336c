import { HaversackError } from '../../../errors.ts';
import { partCount } from '../../../protocol/files.ts';
import type { Operations } from '../../../protocol/wire.ts';
import type { Query } from '../../sql/sql.ts';
import { lockSpace, readAccess, type Target, targetOf } from '../access.ts';
import type { ServiceContext } from '../context.ts';
import { invalid } from '../inputs.ts';
import { hasQuota, requireRoom } from '../quota.ts';
import { announceState, checkFileKey, requireStore, requireWriter } from './file-access.ts';
import { claimFile, readFile } from './file-table.ts';

/** `erased` is the last erasure that the device knew of when it set out to send the file. */
async function refuseIfErased(query: Query, { key }: Target, erased: number): Promise<void> {
  const since = await query('select 1 from haversack_spaces where space_id = $1 and erased_seq > $2', [
    key,
    erased,
  ]);
  if (since.length > 0)
    throw new HaversackError('not-found', 'The account was erased, so this file was not saved.');
}

/** Gives the parts that the store lacks. With none, the file is stored. */
export async function offerFile(
  context: ServiceContext,
  userId: string,
  { spaceId, file, size, sealed, erased }: Operations['offerFile']['input'],
): Promise<number[]> {
  const target = targetOf(userId, { id: spaceId });
  checkFileKey(file);
  const store = requireStore(context);
  const { fileBytes } = context.limits;
  const row = await context.sql.transaction('write', async (query) => {
    // With the lock, an erasure either comes first or finds the file's row.
    requireWriter(await (hasQuota(context) || target.personal ? lockSpace : readAccess)(query, target));
    if (erased != null) await refuseIfErased(query, target, erased);
    if (size > fileBytes) {
      const message = `The file has ${size} bytes, and the server takes ${fileBytes}. Raise its limits.fileBytes.`;
      throw new HaversackError('too-large', message);
    }
    const before = hasQuota(context) && (await readFile(query, target.key, file.name));
    const claimed = await claimFile(query, target.key, file, size, sealed);
    if (claimed.size !== size || claimed.sealed !== sealed)
      invalid('Another file has this name. A file never changes, so add it again.');
    const takesRoom = before !== false && (!before || before.size === null || before.state === 'doomed');
    if (takesRoom) await requireRoom(context, query, target);
    return claimed;
  });

  const key = `${target.key}/${file.name}`;
  const present = new Set(await store.list(key));
  const parts = Array.from({ length: partCount(size) + 1 }, (_, part) => part);
  const missing = parts.filter((part) => !present.has(String(part)));
  if (row.state === 'stored') {
    if (missing.length > 0) await announceState(context, target, file.name, 'lost');
  } else if (missing.length === 0) {
    await store.flush(key);
    await announceState(context, target, file.name, 'stored');
  }
  return missing;
}
