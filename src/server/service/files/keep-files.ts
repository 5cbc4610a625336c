import { MAX_LOOKUPS } from '../../../protocol/limits.ts';
import type { KeepAnswer, Operations, Protocol } from '../../../protocol/wire.ts';
import { readAccess, targetOf } from '../access.ts';
import type { ServiceContext } from '../context.ts';
import { checkLength } from '../inputs.ts';
import { checkFileKey, requireStore } from './file-access.ts';
import { lostFiles, markUsed, setHolder, storedAmong } from './file-table.ts';

/** It asks nothing of the file store, so that an outage there cannot hold up a device's sync. */
export async function keepFiles(
  context: ServiceContext,
  userId: string,
  { space, files }: Operations['keepFiles']['input'],
  protocol: Protocol,
): Promise<KeepAnswer> {
  const target = targetOf(userId, space, protocol);
  checkLength(files, 'files', MAX_LOOKUPS);
  files.forEach(checkFileKey);
  requireStore(context);
  const byName = new Map(files.map((file) => [file.name, file]));
  return context.sql.transaction('write', async (query) => {
    const { standing, role, head } = await readAccess(query, target);
    if (standing !== 'ok') return { standing, head, stored: [], lost: [] };
    await markUsed(query, target.key, [...byName.keys()]);
    const stored = await storedAmong(query, target.key, [...byName.keys()]);
    for (const { name, collection, id } of role === 'viewer' ? [] : stored) {
      const file = byName.get(name)!;
      if (file.id != null && (file.id !== id || file.collection !== collection))
        await setHolder(query, target.key, file);
    }
    const lost = await lostFiles(query, target.key);
    // Read again, so that it is no older than the commit that stored any of them.
    const now = await readAccess(query, target);
    return { standing: now.standing, head: now.head, stored: stored.map(({ name }) => name), lost };
  });
}
