import type { z } from 'zod';
import { HaversackError } from '../../errors.ts';
import { type Fields, isPlainObject } from '../../schema/values.ts';
import type { Item } from './item.ts';
import { oversized } from './item-size.ts';
import { JsonCursor } from './json-cursor.ts';
import { keepLongIntegers } from './long-integers.ts';
import { parseJson } from './read-lines.ts';
import { readText } from './read-text.ts';
import { isField, looksLikeRecord, wrapped, wrappedAt } from './wrappers.ts';

function itemOf(
  schema: z.ZodObject,
  text: string,
  position: string,
  key?: string,
): Item & { value: unknown } {
  const value = parseJson(text, position);
  return { position, key, value, size: text.length, read: () => keepLongIntegers(text, value, schema) };
}

/** One object is either records keyed by id, or JSON Lines with a single line. */
function isKeyedById(schema: z.ZodObject, object: Fields): boolean {
  const keys = Object.keys(object);
  const fields = keys.filter((key) => isField(schema, key));
  return fields.length === 0 || (fields.length < keys.length && Object.values(object).every(isPlainObject));
}

/** For a value that is too large to parse: the keys that lead to its first list of objects. */
async function firstListIn(cursor: JsonCursor, schema: z.ZodObject): Promise<string[] | undefined> {
  const next = await cursor.peek();
  if (next !== '{') return next === '[' || next === '"' ? [] : undefined;
  for await (const key of cursor.members()) {
    if ((await cursor.preview()) !== undefined) await cursor.skip();
    else if (isField(schema, key!)) return undefined;
    else return firstListIn(cursor, schema).then((inner) => inner && [key!, ...inner]);
  }
  return [];
}

async function* inList(cursor: JsonCursor, schema: z.ZodObject): AsyncGenerator<Item> {
  const members = cursor.members();
  for (let index = 0; !(await members.next()).done; index++)
    yield itemOf(schema, await cursor.value(), `Record ${index + 1} (index ${index})`);
}

async function* keyedById(cursor: JsonCursor, schema: z.ZodObject, within: string): AsyncGenerator<Item> {
  let count = 0;
  let stray: Item | undefined;
  for await (const key of cursor.members()) {
    const { line } = cursor;
    if ((await cursor.preview()) === undefined) {
      const inner = isField(schema, key!) ? undefined : await firstListIn(cursor, schema);
      throw inner ? wrapped(within + [key!, ...inner].join('.')) : oversized(line, cursor.limits);
    }
    const item = itemOf(schema, await cursor.value(), `Record ${++count} (key ${JSON.stringify(key)})`, key);
    const path = looksLikeRecord(schema, item.value) ? undefined : wrappedAt(schema, { [key!]: item.value });
    if (path !== undefined) throw wrapped(within + path);
    // What is no record is refused last, since a wrapper that follows would explain it.
    if (isPlainObject(item.value) && !stray) yield item;
    else stray ??= item;
  }
  if (stray) yield stray;
}

async function* inObject(cursor: JsonCursor, schema: z.ZodObject): AsyncGenerator<Item> {
  const text = await cursor.preview();
  if (text === undefined) return yield* keyedById(cursor, schema, '');
  const { line } = cursor;
  const first = itemOf(schema, await cursor.value(), `Line ${line}`);
  const object = first.value as Fields;
  if (await cursor.peek()) {
    yield first;
    while (await cursor.peek()) {
      const position = `Line ${cursor.line}`;
      yield itemOf(schema, await cursor.value(), position);
    }
    return;
  }
  const values = Object.values(object);
  const keyed = isKeyedById(schema, object);
  const sure = keyed && values.length > 1 && values.every((value) => looksLikeRecord(schema, value));
  const path = sure ? undefined : wrappedAt(schema, object);
  if (path !== undefined) throw wrapped(path, ' If the whole is one record, put it in a list.');
  // Read again key by key, since parsing it whole hides a key that is there twice.
  if (keyed) yield* keyedById(new JsonCursor(readText(text), cursor.limits), schema, '');
  else yield first;
}

async function* atPath(
  cursor: JsonCursor,
  schema: z.ZodObject,
  at: string,
  done: number,
): AsyncGenerator<Item> {
  const next = await cursor.peek();
  const [within, rest] = [at.slice(0, done), at.slice(done)];
  if (next === '"') {
    const inner = new JsonCursor(readText(await cursor.string()), cursor.limits);
    yield* atPath(inner, schema, at, done);
    return inner.expectEnd();
  }
  if (rest === '' && next === '[') return yield* inList(cursor, schema);
  if (rest === '' && next === '{') return yield* keyedById(cursor, schema, `${at}.`);
  const others: string[] = [];
  let found = false;
  for await (const key of next === '{' ? cursor.members() : []) {
    if (rest === key || rest.startsWith(`${key}.`)) {
      found = true;
      yield* atPath(cursor, schema, at, done + key!.length + 1);
    } else {
      if (others.length < 10) others.push(JSON.stringify(within + key));
      await cursor.skip();
    }
  }
  if (found) return;
  const instead = others.length > 0 ? ` It has ${others.join(', ')}.` : '';
  throw new HaversackError(
    'validation',
    `The data has no records at "${at}".${instead} Nothing was imported.`,
  );
}

/** The records of a list, of JSON Lines or of an object keyed by id, one at a time. */
export async function* jsonItems(cursor: JsonCursor, schema: z.ZodObject, at?: string): AsyncGenerator<Item> {
  if (at) yield* atPath(cursor, schema, at, 0);
  else yield* (await cursor.peek()) === '[' ? inList(cursor, schema) : inObject(cursor, schema);
  await cursor.expectEnd();
}
