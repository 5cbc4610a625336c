import { HaversackError } from '../../../errors.ts';
import { FILE_NAME } from '../../../protocol/files.ts';
import type { FileKey } from '../../../protocol/wire.ts';
import type { FileStore } from '../../files/file-store.ts';
import { type Access, forbid, lockSpace, requireMember, type Target } from '../access.ts';
import { appendCommit } from '../commits.ts';
import type { ServiceContext } from '../context.ts';
import { checkKey, invalid } from '../inputs.ts';
import { writeSpace } from '../write-space.ts';
import { changeState } from './file-table.ts';

export function requireStore({ files }: ServiceContext): FileStore {
  if (files) return files;
  throw new HaversackError(
    'unsupported',
    'This server stores no files. Give it the `files` option: a folder, or an S3 bucket.',
  );
}

export function checkFileKey({ name, collection, id }: FileKey): void {
  if (!FILE_NAME.test(name)) invalid("A file's name on the server is 32 lower-case hex digits.");
  if (collection != null || id != null) checkKey({ collection: collection!, id: id! });
}

export function requireWriter(access: Access): void {
  requireMember(access);
  if (access.role === 'viewer')
    forbid('A viewer cannot add files to this space. Ask its owner for an invitation as an editor.');
}

/** Each of the two is a commit: members hear of it, and a restore that undoes it fails the history check. */
export function announceState(
  context: ServiceContext,
  target: Target,
  name: string,
  to: 'stored' | 'lost',
): Promise<void> {
  return writeSpace(context, target, async (query, announce) => {
    (to === 'stored' ? requireWriter : requireMember)(await lockSpace(query, target));
    if (await changeState(query, target.key, name, to === 'stored' ? ['partial', 'lost'] : ['stored'], to))
      await announce((await appendCommit(context, query, target)).tag);
  });
}
