import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../../src/protocol/wire.ts';
import { COLLECTIONS, FALLBACK, sortKeyOf } from './app-schema.ts';
import type { Device } from './device.ts';
import { type Holding, marksIn, type Place } from './model.ts';

/** What the forger writes. */
export const FORGED = 'forged';

const ALL = '*';
/** What the app itself writes: by a transform, a migration or a computed default. */
const AUTOMATIC = ['sort', 'unit'];

/** Looks at all that devices send and all that the server stores, for what should never be there. */
export class Inspector {
  readonly violations = new Set<string>();
  /** The marks that were written to encrypted fields. */
  readonly secrets = new Set<string>();
  /** By device and record: the fields that its unsent work may change. */
  private readonly edited = new Map<string, Set<string>>();
  /** Records of which any device may send any field, since edits follow them from space to space, or win whole over a forgery. */
  private readonly moved = new Set<string>();

  /** Without `fields`, the user wrote the record as a whole. Call it before the write. */
  edits(device: Device, { collection, id }: Omit<Place, 'space'>, fields: readonly string[] = [ALL]): void {
    const name = `${device.name} ${collection}/${id}`;
    const unsent = 'SELECT 1 FROM records WHERE collection = ? AND id = ? AND queued IS NOT NULL';
    const earlier = device.disk.rows(unsent, collection, id).length > 0 ? this.edited.get(name) : undefined;
    this.edited.set(name, new Set([...(earlier ?? []), ...fields]));
  }

  backendEdits({ collection, id }: Omit<Place, 'space'>, fields: readonly string[]): void {
    this.edited.set(`backend ${collection}/${id}`, new Set(fields));
  }

  moves({ collection, id }: Omit<Place, 'space'>): void {
    this.moved.add(`${collection}/${id}`);
  }

  sent(device: Device, body: string, space: string, changes: readonly Change[], justMoved: boolean): void {
    for (const mark of marksIn(body))
      if (this.secrets.has(mark)) this.violations.add(`${device.name} sent the secret ${mark} as plain text`);
    const left = device.disk.rows(
      'SELECT collection, id FROM records WHERE space = ? AND moved_to IS NOT NULL',
      space,
    );
    for (const { collection, id, data } of justMoved ? [] : changes) {
      if (data !== null && left.some((row) => row[0] === collection && row[1] === id))
        this.violations.add(`${device.name} sent ${collection}/${id} to the space that it had left`);
    }
  }

  /** A push from `device` turned one of the server's records from `before` into `after`. */
  stored(device: string, before: Holding | undefined, after: Holding, baseIsSure: boolean): void {
    const name = `${after.collection}/${after.id}`;
    const [was, is] = [before?.content, after.content] as Record<string, never>[];
    if (!is || !COLLECTIONS.includes(after.collection)) return;
    const fault = (what: string): void =>
      void this.violations.add(`${device} stored ${name} ${what}: ${JSON.stringify(is)}`);
    if (is.status === FALLBACK) fault("with an app's fallback for its status");
    if (is.pay.by === 'cash' && Object.keys(is.pay).length > 1)
      fault("with one union member's field in another");
    if (is.sort !== sortKeyOf(is)) fault('with a stale computed field');
    if (is.notes === FORGED && !after.forged) fault('with forged text as its secret');

    // Under the other strategies, a record can win whole.
    if (!was || !baseIsSure || after.collection !== 'merged' || this.moved.has(name)) return;
    const edited = this.edited.get(`${device} ${name}`) ?? new Set();
    for (const field of Object.keys({ ...was, ...is })) {
      const filledIn = field === 'code' && (was.code === undefined || is.code === undefined);
      if (edited.has(ALL) || edited.has(field) || AUTOMATIC.includes(field) || filledIn) continue;
      if (!isDeepStrictEqual(was[field], is[field]))
        fault(`with a change to "${field}", which it never edited`);
    }
  }
}
