// A record's text as plain JSON, in one SQL expression. `schema/encoding.ts` explains the tags.

const literal = (text: string): string => `E'${text.replaceAll('\\', '\\\\')}'`;

const replacing = (text: string, pattern: string, replacement: string): string =>
  `regexp_replace(${text}, ${literal(pattern)}, ${literal(replacement)}, 'g')`;

// Inside a string, a quote follows a backslash. A key has no tag, and is told by the colon after it.
const OPENING = String.raw`([:,[]\s*)"~`;
const REST_OF_VALUE = String.raw`((?:[^"\\]|\\.)*")(?!\s*:)`;

function untagged(text: string): string {
  const sealed = replacing(text, `${OPENING}x${REST_OF_VALUE}`, String.raw`\1{"sealed":"\2}`);
  return replacing(sealed, `${OPENING}(?:t|(?=~))${REST_OF_VALUE}`, String.raw`\1"\2`);
}

/** Postgres fails on the escapes of NUL and of half a surrogate pair, so one such record would break every report. */
function readable(text: string): string {
  const high = String.raw`\\u[dD][89abAB]..`;
  const low = String.raw`\\u[dD][c-fC-F]..`;
  // With escaped backslashes out of the way, each one that is left starts an escape.
  const unambiguous = `replace(${text}, ${literal('\\\\')}, ${literal('\\u005c')})`;
  return replacing(unambiguous, String.raw`\\u0000|${high}(?!${low})|(?<!${high})${low}`, '\ufffd');
}

/** It is `json`, since `jsonb` fails on a number such as 1e999999, which any device can send. */
export function plainJson(column: string): string {
  return `(case when strpos(${column}, ${literal('\\u')}) > 0 then ${untagged(readable(column))}
    when strpos(${column}, '"~') > 0 then ${untagged(column)} else ${column} end)::json`;
}
