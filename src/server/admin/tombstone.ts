import type { Cause } from '../../protocol/marks.ts';
import type { RecordCopy } from '../../protocol/wire.ts';
import { causeOf, withCause } from '../../store/write/trail.ts';

// A delete's version tells devices why the record went: see `store/write/trail.ts`. A cause's mark names no user or space.

const NOBODY = { userId: undefined };
const asRow = (copy: RecordCopy) => ({ ...copy, space: '', text: copy.data, movedTo: null });

export function tombstoneOf(before: RecordCopy, schema: number, cause: Cause | undefined): RecordCopy {
  const tombstone = { ...before, data: null, version: before.version + 1, schema };
  if (!cause) return tombstone;
  return { ...tombstone, version: withCause(NOBODY, asRow(tombstone), cause).version };
}

/** False for a live record, and for one that has moved to another space. */
export function isDeleted(copy: RecordCopy): boolean {
  return causeOf(asRow(copy)) !== undefined;
}
