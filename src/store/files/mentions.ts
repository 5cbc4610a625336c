import { fileName, FILES_MARK, idsIn, mayMention, namesOf } from '../../protocol/files.ts';
import { SHARED_LOG } from '../../protocol/limits.ts';
import { decodeFields, encodeValue } from '../../schema/encoding.ts';
import { type Fields, isPlainObject, Sealed } from '../../schema/values.ts';
import type { Keys } from '../codec/sealing.ts';
import type { StoreContext } from '../commit/store-context.ts';

/** A file that a copy refers to. Its id is unknown while the field that holds it cannot be opened. */
export interface Mention {
  readonly file: string | null;
  readonly sealed: boolean;
}

/** By the server's name for each. */
export type Mentions = Map<string, Mention>;

/** The name under which an encrypted field is noted that may hold files, and neither opens nor says which. */
export const UNREAD = '';

interface Place {
  readonly collection: string;
  readonly id: string;
}

type Tables = Pick<StoreContext, 'tables'>;

const marksFiles = ({ tables }: Tables, collection: string): boolean =>
  !!tables.get(collection)?.codec.sealing.marksFiles;

/** False means that `mentionsOf` would find nothing. */
export function mayHoldFiles(
  store: Tables,
  collection: string,
  text: string | null | undefined,
): text is string {
  return !!text && (mayMention(text) || (text.includes('"~x') && marksFiles(store, collection)));
}

function parse(text: string): Fields {
  try {
    return decodeFields(text);
  } catch {
    return {};
  }
}

/** Files are found by the form of their ids, so that those in fields which this app does not know count too. */
export function mentionsOf(
  store: Tables,
  { collection, id }: Place,
  text: string | null | undefined,
  keys: Keys,
  found: Mentions = new Map(),
): Mentions {
  if (!mayHoldFiles(store, collection, text)) return found;
  if (collection === SHARED_LOG) {
    const { collection: of, recordId, mine, theirs } = parse(text);
    for (const copy of [mine, theirs]) {
      if (isPlainObject(copy) && typeof copy.text === 'string' && of !== SHARED_LOG)
        mentionsOf(store, { collection: String(of), id: String(recordId) }, copy.text, keys, found);
    }
    return found;
  }
  for (const file of idsIn(text)) found.set(fileName(file, false), { file, sealed: false });
  for (const [field, value] of text.includes('"~x') ? Object.entries(parse(text)) : []) {
    if (!(value instanceof Sealed)) continue;
    const at = value.text.indexOf(FILES_MARK, value.text.indexOf('.', 2) + 1);
    const unmarked = marksFiles(store, collection) ? [UNREAD] : [];
    const names = at < 0 ? unmarked : namesOf(value.text.slice(at));
    if (names.length === 0) continue;
    try {
      for (const file of idsIn(encodeValue(keys!.open(value, [collection, id, field]))))
        found.set(fileName(file, true), { file, sealed: true });
    } catch {
      for (const name of names) if (!found.has(name)) found.set(name, { file: null, sealed: true });
    }
  }
  return found;
}
