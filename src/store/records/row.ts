import { type Content, type Copy, copyOf } from '../codec/copy.ts';
import { unpackStamps } from './stamps.ts';

export interface RowKey {
  readonly space: string;
  readonly collection: string;
  readonly id: string;
}

/** A record, and where it stands with the server. */
export interface Row extends RowKey, Content {
  /** The revision and commit number of the last copy that the server confirmed; null and 0 if none. */
  readonly rev: string | null;
  readonly seq: number;
  /** Its place in the upload queue. Null when the server has this very copy. */
  readonly queued: number | null;
  /** While queued: the last copy that the server confirmed. With no `rev`, the copy that it is presumed to have. */
  readonly base: Copy | null;
  /** While queued: the transactions that it uploads with. */
  readonly group: string | null;
  /** While queued: the open conflict that keeps it from uploading. */
  readonly held: string | null;
  /** While queued: it comes from a commit that a restored server no longer has. */
  readonly lost: boolean;
  /** This device made the last edit. */
  readonly own: boolean;
  /** While queued: an equal copy on the server may be this very write, such as the same import or move. */
  readonly echo: boolean;
  /** It is hidden, and will be deleted once the server confirms its copy in that space. Unset once that delete is confirmed. */
  readonly movedTo: string | null;
  /** The server's `Stamps` as JSON, as of the last copy that it confirmed. */
  readonly stamps: string | null;
  /** When this device last wrote the row. Only clean-up reads it. */
  readonly touched: number;
}

export interface RowChange {
  readonly key: RowKey;
  readonly before: Row | undefined;
  after: Row | undefined;
}

/** Whether the app sees the row. */
export function isVisible(row: Row | undefined): row is Row & { text: string } {
  return row !== undefined && row.text !== null && row.aside === null && row.movedTo === null;
}

/** The encoded fields that the app sees. */
export function viewOf(row: Row & { text: string }): string;
export function viewOf(row: Row | undefined): string | null;
export function viewOf(row: Row | undefined): string | null {
  return row ? (row.view ?? row.text) : null;
}

/** False for a row that is queued only to share its defaults. That adds nothing to its version, and yields to any edit. */
export function hasUnsentEdit(row: Row): boolean {
  return row.queued !== null && (row.held !== null || row.version !== row.base?.version);
}

/** Names a record within one space. A collection's name holds no slash. */
export function nameOf(key: { collection: string; id: string }): string {
  return `${key.collection}/${key.id}`;
}

/** Names a record among all spaces. */
export function placeOf(key: RowKey): string {
  return `${key.space}/${nameOf(key)}`;
}

/** The last copy that the server confirmed. */
export function confirmedCopy(row: Row | undefined): Copy | null {
  if (!row) return null;
  return row.queued === null ? copyOf(row) : row.base;
}

/** A row that is just what the server holds. */
export function confirmedRow(
  key: RowKey & Pick<Row, 'stamps'>,
  copy: Content,
  rev: string | null,
  seq: number,
  now: number,
): Row {
  return {
    space: key.space,
    collection: key.collection,
    id: key.id,
    text: copy.text,
    version: copy.version,
    schema: copy.schema,
    rev,
    seq,
    queued: null,
    base: null,
    group: null,
    held: null,
    lost: false,
    own: false,
    echo: false,
    movedTo: null,
    stamps: copy.text === null ? null : key.stamps,
    view: copy.view,
    aside: copy.aside,
    needs: copy.needs,
    touched: now,
  };
}

/** Who made the last edit that the server has confirmed, if it said. */
export function editorOf({ stamps }: Partial<Pick<Row, 'stamps'>>): string | undefined {
  return unpackStamps(stamps).updatedBy ?? undefined;
}

/** By how many characters the changes lengthen their records. */
export function growthOf(changes: readonly RowChange[]): number {
  let growth = 0;
  for (const { before, after } of changes) growth += (after?.text?.length ?? 0) - (before?.text?.length ?? 0);
  return growth;
}
