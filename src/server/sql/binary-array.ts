import type { SqlParam } from './sql.ts';

const TEXT_TYPE = 25;
const WORTH_IT = 50;

/**
 * A long list of strings in Postgres's binary form for `text[]`; anything else as it is. In the text
 * form, one side escapes every quote of every record's JSON, and the other undoes that.
 */
export function compact(param: SqlParam): SqlParam | Buffer {
  if (typeof param !== 'object' || !param || param.length < WORTH_IT) return param;
  if (!param.some((item) => typeof item === 'string')) return param;
  const texts = param as readonly (string | null)[];
  // Dimensions, whether any item is null, the items' type, their count, and the first one's index.
  const header = [1, +texts.includes(null), TEXT_TYPE, texts.length, 1];
  const size = texts.reduce(
    (sum, text) => sum + 4 + (text === null ? 0 : Buffer.byteLength(text)),
    header.length * 4,
  );
  const bytes = Buffer.allocUnsafe(size);
  let at = 0;
  for (const number of header) at = bytes.writeInt32BE(number, at);
  for (const text of texts) {
    const length = text === null ? -1 : bytes.write(text, at + 4);
    at = bytes.writeInt32BE(length, at) + Math.max(length, 0);
  }
  return bytes;
}
