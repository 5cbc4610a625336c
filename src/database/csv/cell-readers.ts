import { type Kind, kindsOf } from '../../schema/field-kinds.ts';
import { alternativesOf, type Part } from '../../schema/parts.ts';
import { MAX_RECORD_DEPTH } from '../../protocol/limits.ts';
import { badValue } from '../import/bad-value.ts';
import type { Conventions } from '../import/conventions.ts';
import { ValueScan } from '../import/item-size.ts';
import { keepLongIntegers } from '../import/long-integers.ts';
import { dayFirstIn, readDate } from '../import/read-date.ts';
import { fold, type Target } from './headings.ts';
import { decimalIn, readNumber } from './read-number.ts';

type CellReader = (text: string) => unknown;

const YES = /^(?:true|t|yes|y|1|wahr|vrai|verdadero)$/;
const NO = /^(?:false|f|no|n|0|falsch|faux|falso)$/;

/** The one kind of value that a field takes in, or undefined if it takes several. */
export function cellKind({ keys, part }: Target): Kind | undefined {
  if (!part) return keys.join() === 'id' ? 'text' : undefined;
  const [kind, ...others] = new Set(alternativesOf(part).flatMap((form) => [...kindsOf(form)]));
  return others.length === 0 ? kind : undefined;
}

/** Undefined if the text is not JSON. */
export function jsonIn(text: string): unknown {
  const scan = new ValueScan();
  scan.endIn(text.trim(), 0);
  try {
    return scan.deepest > MAX_RECORD_DEPTH ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** What all the cells that have only one reading agree on. */
function agreed<T>(cells: readonly string[], evidence: (text: string) => T | undefined): T | undefined {
  const [only, ...others] = new Set(cells.map(evidence).filter((each) => each !== undefined));
  return others.length === 0 ? only : undefined;
}

function textReader(part: Part): CellReader {
  const words = alternativesOf(part).flatMap((form) => [...(form._zod.values ?? [])]);
  if (words.length === 0) return (text) => text;
  return (text) => {
    const [only, another] = words.filter((word) => typeof word === 'string' && fold(word) === fold(text));
    return only === undefined || another !== undefined || part!.safeParse(text).success ? text : only;
  };
}

/** The first reading that the field accepts. */
function mixedReader(part: Part, path: string, readers: CellReader[]): CellReader {
  return (text) => {
    const json = jsonIn(text);
    if (json !== undefined && (!part || part.safeParse(json).success))
      return keepLongIntegers(text, json, part, path);
    if (!part || part.safeParse(text).success) return text;
    for (const read of readers) {
      try {
        if (part.safeParse(read(text)).success) return read(text);
      } catch {
        // The next reading may fit.
      }
    }
    return json ?? text;
  };
}

/** `sample` has the column's first cells, which may show how it writes its dates and numbers. */
export function cellReader(
  target: Target,
  sample: readonly string[],
  given: Conventions,
  delimiter: string,
): CellReader {
  const { part } = target;
  const path = target.keys.join('.');
  const kind = cellKind(target);
  if (kind === 'text') return textReader(part);
  if (kind === 'list' || kind === 'object') {
    return (text) => {
      const json = jsonIn(text);
      if (json !== undefined) return keepLongIntegers(text, json, part, path);
      throw badValue(path, text, `is not JSON, such as ${kind === 'list' ? '["a","b"]' : '{"a":1}'}.`);
    };
  }
  const conventions = { ...given, dayFirst: given.dayFirst ?? agreed(sample, dayFirstIn) };
  const decimal = given.decimal ?? agreed(sample, decimalIn);
  const readers: Record<'number' | 'boolean' | 'date', CellReader> = {
    // Where the decimal mark is a comma, spreadsheets separate cells with something else.
    number: (text) => readNumber(text, decimal, delimiter[0] === ',' ? '.' : undefined, path),
    boolean(text) {
      if (YES.test(fold(text)) || NO.test(fold(text))) return YES.test(fold(text));
      throw badValue(path, text, 'is neither true nor false.');
    },
    date: (text) => readDate(text, conventions, path),
  };
  return kind ? readers[kind] : mixedReader(part, path, Object.values(readers));
}
