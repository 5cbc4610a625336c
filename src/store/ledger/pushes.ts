import type { Change } from '../../protocol/wire.ts';
import type { Batch } from '../commit/batch.ts';
import type { PackedReader } from '../commit/store-context.ts';
import { nameOf } from '../records/row.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';

/** A push is stored before it is sent, and sent again unchanged until it is answered. */
export interface StoredPush {
  readonly id: string;
  readonly units: Change[][];
  /** The snapshot that its one unit comes from. */
  readonly snapshot: number | null;
  /** Its records must not be sent again. The server is only asked whether it has applied them. */
  readonly withdrawn?: boolean;
}

export async function unansweredPush(store: PackedReader, space: string): Promise<StoredPush | undefined> {
  const [row] = await store.query('SELECT entry FROM pushes WHERE space = ?', space);
  return row && (JSON.parse(store.packer.unpack(row[0])!) as StoredPush);
}

export function unansweredPushId(store: SqlReader, space: string): Promise<string | undefined> {
  return store.value<string>('SELECT id FROM pushes WHERE space = ?', space);
}

export function writePush(batch: Batch, space: string, push: StoredPush): void {
  const entry = batch.store.packer.pack(JSON.stringify(push), false);
  batch.run('INSERT OR REPLACE INTO pushes VALUES (?, ?, ?)', space, push.id, entry);
}

export function dropPush(batch: SqlWriter, space: string): void {
  batch.run('DELETE FROM pushes WHERE space = ?', space);
}

/** The records of the space's unanswered push, by `nameOf`. The server may have them. */
export async function namesInPush(store: PackedReader, space: string): Promise<Set<string>> {
  return new Set((await unansweredPush(store, space))?.units.flat().map(nameOf));
}

/** See `sender` in `SpaceEntry`. */
export function senderOf({ id }: StoredPush): string | undefined {
  return /^(.+)\./.exec(id)?.[1];
}
