import { fingerprint, PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { ReadRecord } from '../admin/create-reader.ts';
import type { OutboxRow } from './deliveries.ts';
import type { RecordChange } from './types.ts';

export function toChange(read: ReadRecord, spaceKey: string, row: OutboxRow): RecordChange {
  const { collection, id } = row;
  const side = (data: string | null, schema: number | null): RecordChange['after'] =>
    data === null ? null : read({ collection, id, data, schema: schema ?? 0 });
  return {
    // A commit's tag is random, where its number comes again after a restore.
    id: fingerprint(JSON.stringify([spaceKey, row.tag, collection, id])),
    space: row.owner === null ? spaceKey : PERSONAL_SPACE,
    ownerId: row.owner,
    collection,
    recordId: id,
    userId: row.author,
    at: new Date(row.at),
    before: side(row.before, row.before_schema),
    after: side(row.after, row.after_schema),
  };
}
