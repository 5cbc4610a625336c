import { createHash } from 'node:crypto';
import { HaversackError } from '../../../errors.ts';
import { HASH_BYTES, partCount, partLength, TAG_BYTES } from '../../../protocol/files.ts';
import { type Access, readAccess, requireMember, type Target, targetOf } from '../access.ts';
import type { ServiceContext } from '../context.ts';
import { invalid } from '../inputs.ts';
import { announceState, requireStore, requireWriter } from './file-access.ts';
import { type FileRow, readFile } from './file-table.ts';

export interface PartAddress {
  readonly spaceId: string;
  readonly name: string;
  readonly part: number;
}

const ADDRESS = /^([^/]{1,65})\/([0-9a-f]{32})\/(0|[1-9]\d{0,4})$/;

export function parseAddress(text: string): PartAddress {
  const [, spaceId, name, part] =
    ADDRESS.exec(text) ?? invalid('A part is named as <space>/<name>/<number>.');
  return { spaceId: spaceId!, name: name!, part: Number(part) };
}

function sha256(bytes: Uint8Array): Buffer {
  return createHash('sha256').update(bytes).digest();
}

/** Ends each stored part. It tells a damaged part, and one that belongs under another key. */
function checksum(key: string, hash: Buffer): Buffer {
  return createHash('sha256').update(key).update(hash).digest();
}

function isSound(key: string, stored: Buffer): boolean {
  return checksum(key, sha256(stored.subarray(0, -HASH_BYTES))).equals(stored.subarray(-HASH_BYTES));
}

/** For the backend, which has no device to check the part for it. */
export async function readSoundPart(context: ServiceContext, key: string): Promise<Uint8Array> {
  const stored = await requireStore(context).get(key);
  if (stored && isSound(key, stored)) return stored.subarray(0, -HASH_BYTES);
  throw new HaversackError('corrupt', `The part ${key} of a file is missing from the store, or damaged.`);
}

async function look(
  context: ServiceContext,
  userId: string,
  { spaceId, name, part }: PartAddress,
  require: (access: Access) => void,
): Promise<{ target: Target; key: string; row: FileRow | undefined }> {
  const target = targetOf(userId, { id: spaceId });
  const row = await context.sql.transaction('read', async (query) => {
    require(await readAccess(query, target));
    return readFile(query, target.key, name);
  });
  return { target, key: `${target.key}/${name}/${part}`, row };
}

function notOffered(): HaversackError {
  return new HaversackError('not-found', 'The server expects no such file. Offer it first.');
}

/** `receive` is called only once the part is known to be wanted, with the length that it must have. */
export async function uploadPart(
  context: ServiceContext,
  userId: string,
  address: PartAddress,
  hash: string,
  receive: (length: number) => Promise<Uint8Array>,
): Promise<void> {
  const store = requireStore(context);
  const { target, key, row } = await look(context, userId, address, requireWriter);
  if (row?.state === 'stored') return;
  if (!row || row.size === null || row.state === 'doomed') throw notOffered();
  if (address.part > partCount(row.size)) invalid('The file has no part with this number.');
  const length = partLength(row.size, address.part) + (row.sealed ? TAG_BYTES : 0);
  const bytes = await receive(length);
  const found = sha256(bytes);
  if (bytes.length !== length || found.toString('hex') !== hash)
    throw new HaversackError('corrupt', 'The part does not match its length or its hash. Send it again.');
  await store.put(key, [bytes, checksum(key, found)]);
  // The space may have been erased or deleted while the part was on its way.
  const now = await context.sql.transaction('read', (query) => readFile(query, target.key, address.name));
  if (now && now.state !== 'doomed') return;
  await store.remove(key);
  throw notOffered();
}

/** It needs no row, so a file can still be fetched after the database went back to before its upload. */
export async function downloadPart(
  context: ServiceContext,
  userId: string,
  address: PartAddress,
  recheck: boolean,
): Promise<Uint8Array> {
  const store = requireStore(context);
  const { target, key, row } = await look(context, userId, address, requireMember);
  const stored = await store.get(key);
  if (stored) {
    if (!recheck || isSound(key, stored)) return stored.subarray(0, -HASH_BYTES);
    await store.remove(key);
  }
  if (row?.state === 'stored' && address.part <= partCount(row.size!))
    await announceState(context, target, address.name, 'lost');
  throw new HaversackError(
    'not-found',
    'The server does not have this file yet. It comes when a device that holds it syncs.',
  );
}
