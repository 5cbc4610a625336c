import type { RecordLimits } from '../../protocol/limits.ts';
import type { RecordCopy } from '../../protocol/wire.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { decodeFields } from '../../schema/encoding.ts';
import { createTables } from '../../store/records/table.ts';
import { seeCopy, type SeenRecord } from './see-copy.ts';

export type ReadRecord = (copy: Omit<RecordCopy, 'version'> & { data: string }) => SeenRecord;

/** Reads a record as `admin` does. One that `admin` would not show is given as it is stored. */
export function createReader(schema: Schema | undefined, limits: RecordLimits): ReadRecord {
  const tables = schema && createTables({ schema, limits });
  return (copy) => {
    const table = tables?.get(copy.collection);
    const seen = table && seeCopy(table, { ...copy, version: 0 });
    return typeof seen === 'object' ? seen : { ...decodeFields(copy.data), id: copy.id };
  };
}
