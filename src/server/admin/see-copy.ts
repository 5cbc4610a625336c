import { HaversackError } from '../../errors.ts';
import type { RecordCopy } from '../../protocol/wire.ts';
import type { Fields } from '../../schema/values.ts';
import type { Table } from '../../store/records/table.ts';

export type SeenRecord = Fields & { id: string };

/** The record as a device without keys shows it, or else why such a device sets it aside. */
export function seeCopy(
  { codec }: Table,
  { id, data, version, schema }: Omit<RecordCopy, 'collection'> & { data: string },
): SeenRecord | string {
  const { view, aside } = codec.admit(id, { text: data, version, schema }, undefined);
  return aside ?? Object.assign(codec.show(id, view ?? data, undefined), { id });
}

/** A device stops at such a record too. To leave it out would give a wrong answer in silence. */
function checkVersion({ name, codec }: Table, { id, schema }: RecordCopy): void {
  if (schema <= codec.schemaVersion) return;
  const message = `"${name}" record "${id}" has schema version ${schema}, and this server has ${codec.schemaVersion}. Upgrade the server.`;
  throw new HaversackError('upgrade-required', message);
}

/** Undefined for a record that is absent, deleted or set aside. */
export function visibleIn(table: Table, copy: RecordCopy | undefined): SeenRecord | undefined {
  if (!copy?.data) return undefined;
  checkVersion(table, copy);
  const seen = seeCopy(table, { ...copy, data: copy.data });
  return typeof seen === 'string' ? undefined : seen;
}

/** For a write, which must not replace what it cannot read. */
export function requireVisible(table: Table, copy: RecordCopy & { data: string }): SeenRecord {
  checkVersion(table, copy);
  const seen = seeCopy(table, copy);
  if (typeof seen !== 'string') return seen;
  const { codec, name } = table;
  const needsKey = codec.locks(copy.data) && codec.migrates({ ...copy, text: copy.data });
  const why = needsKey ? 'Only a device with the key can migrate it.' : seen;
  throw new HaversackError(
    needsKey ? 'wrong-key' : 'validation',
    `The server cannot read "${name}" record "${copy.id}", so it can only delete it. ${why}`,
  );
}
