import type { SqlRow, SqlValue } from '../platform/platform.ts';
import type { Schema } from '../schema/define-schema.ts';
import { byteLength, decodeFields, encodeValue } from '../schema/encoding.ts';
import { type Fields, isDate, own, setOwn, without } from '../schema/values.ts';
import { LARGE_TEXT, type Packer } from './packer.ts';
import { isVisible, type Row, type RowKey } from './row.ts';

const KEY_COLUMNS = ['collection', 'id', 'space'];
// prettier-ignore
const STATE_COLUMNS = [
  'version', 'schema', 'rev', 'seq', 'queued', 'grp', 'held', 'lost', 'own', 'moved_to', 'aside', 'touched',
  'base_version', 'base_schema', 'base',
];
const CONTENT_COLUMNS = ['data', 'body', 'lazy'];

export const ROW_COLUMNS: string = [...KEY_COLUMNS, ...STATE_COLUMNS, ...CONTENT_COLUMNS].join(', ');
export const BY_KEY = 'collection = ? AND id = ? AND space = ?';

const ALL = [...STATE_COLUMNS, ...CONTENT_COLUMNS, 'size'];
const assign = (columns: string[]): string => columns.map((column) => `${column} = ?`).join(', ');

// Their parameters are `state`, then `content` where they write it, then the key.
export const INSERT_ROW = `INSERT INTO records (${[...ALL, ...KEY_COLUMNS].join(', ')}) VALUES (${[...ALL, ...KEY_COLUMNS].map(() => '?').join(', ')})`;
export const UPDATE_ROW = `UPDATE records SET ${assign(ALL)} WHERE ${BY_KEY}`;
export const UPDATE_ROW_STATE = `UPDATE records SET ${assign(STATE_COLUMNS)} WHERE ${BY_KEY}`;

/** How much of a long string SQL can see in a compressed record. */
export const PREFIX_LENGTH = 256;

function abridge(fields: Fields): Fields {
  const short: Fields = {};
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === 'string') setOwn(short, key, value.slice(0, PREFIX_LENGTH));
    else setOwn(short, key, typeof value === 'object' && value !== null && !isDate(value) ? {} : value);
  }
  return short;
}

function joinObjects(first: string, second: string): string {
  if (first === '{}' || second === '{}') return first === '{}' ? second : first;
  return `${first.slice(0, -1)},${second.slice(1)}`;
}

/**
 * Spreads a row's text over three columns, and gathers it again.
 *
 * - `data` is the JSON that SQL filters and indexes; null unless the app sees the record.
 * - `body` is the packed whole, when `data` is not: the record is large, encrypted at rest or hidden.
 * - `lazy` is the packed lazy fields, which are in neither of the others.
 */
export class RowCodec {
  private readonly schema: Schema;
  private readonly packer: Packer;

  constructor(schema: Schema, packer: Packer) {
    this.schema = schema;
    this.packer = packer;
  }

  /** The parameters of `INSERT_ROW` and `UPDATE_ROW`, or of `UPDATE_ROW_STATE`. */
  params(row: Row, withContent: boolean): SqlValue[] {
    const { base } = row;
    // prettier-ignore
    const params: SqlValue[] = [
      row.version, row.schema, row.rev, row.seq, row.queued, row.group, row.held, +row.lost, +row.own,
      row.movedTo, row.aside, row.touched,
      base && base.version, base && base.schema, base && this.packer.pack(base.text),
    ];
    if (withContent) params.push(...this.content(row), row.text === null ? 0 : byteLength(row.text));
    params.push(row.collection, row.id, row.space);
    return params;
  }

  /** From the columns `ROW_COLUMNS`. */
  row(values: SqlRow): Row {
    const baseVersion = values[15] as number | null;
    return {
      space: values[2] as string,
      collection: values[0] as string,
      id: values[1] as string,
      text: this.text(values[19] ?? values[18], values[20]),
      version: values[3] as number,
      schema: values[4] as number,
      rev: values[5] as string | null,
      seq: values[6] as number,
      queued: values[7] as number | null,
      base:
        baseVersion === null
          ? null
          : { text: this.packer.unpack(values[17]), version: baseVersion, schema: values[16] as number },
      group: values[8] as string | null,
      held: values[9] as string | null,
      lost: values[10] === 1,
      own: values[11] === 1,
      movedTo: values[12] as string | null,
      aside: values[13] as string | null,
      touched: values[14] as number,
    };
  }

  /** From the same columns, even if the rest is damaged. */
  key(values: SqlRow): RowKey {
    return { collection: values[0] as string, id: values[1] as string, space: values[2] as string };
  }

  /** As much of a damaged row's text as can be read. */
  salvage(values: SqlRow): string | null {
    for (const [main, lazy] of [[values[19] ?? values[18], values[20]], [values[19]], [values[18]]]) {
      try {
        if (main != null) return this.text(main, lazy);
      } catch {
        // The next column may be whole.
      }
    }
    return null;
  }

  /** From `coalesce(body, data)`, and `lazy` if it is wanted. */
  text(main: SqlValue | undefined, lazy?: SqlValue): string | null {
    const text = this.packer.unpack(main);
    return text === null || lazy == null ? text : joinObjects(text, this.packer.unpack(lazy)!);
  }

  private content(row: Row): [data: SqlValue, body: SqlValue, lazy: SqlValue] {
    const { packer } = this;
    const lazyFields = own(this.schema.collections, row.collection)?.lazy;
    if (!lazyFields || !isVisible(row)) return [null, packer.pack(row.text), null];
    if (packer.encrypts) return ['{}', packer.pack(row.text), null];
    if (lazyFields.length === 0 && row.text.length <= LARGE_TEXT) return [row.text, null, null];

    const fields = decodeFields(row.text);
    const listed = without(fields, lazyFields);
    const main = encodeValue(listed);
    const lazy =
      lazyFields.length === 0 ? null : packer.pack(encodeValue(without(fields, Object.keys(listed))));
    return main.length > LARGE_TEXT
      ? [encodeValue(abridge(listed)), packer.pack(main), lazy]
      : [main, null, lazy];
  }
}
