import { badValue } from '../import/bad-value.ts';
import { checkExact } from '../import/long-integers.ts';

type Mark = '.' | ',';

// Digits may be in groups of three, or as in India.
const FORMS: Record<Mark, RegExp> = {
  '.': /^[+-]?(?:\d+|[1-9]\d{0,2}([, '’])(?:\d{2,3}\1)*\d{3}|(?=\.))(?:\.\d+)?(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:\d+|[1-9]\d{0,2}([. '’])(?:\d{3}\1)*\d{3}|(?=,))(?:,\d+)?(?:e[+-]?\d+)?$/i,
};

const plain = (text: string): string =>
  text.length > 400 ? '' : text.trim().normalize('NFKC').replace('−', '-');

/** The decimal mark of a number that can be read only one way. */
export function decimalIn(text: string): Mark | undefined {
  const [point, comma] = [FORMS['.'].test(plain(text)), FORMS[','].test(plain(text))];
  return point === comma ? undefined : point ? '.' : ',';
}

/** `likely` settles only a number such as 1.234, and only if its decimal mark is that. */
export function readNumber(
  text: string,
  decimal: Mark | undefined,
  likely: Mark | undefined,
  path: string,
): number {
  const written = plain(text);
  const mark =
    decimal ??
    decimalIn(text) ??
    (!/[.,]/.test(written) ? '.' : likely && written.includes(likely) ? likely : undefined);
  if (!FORMS[mark ?? '.'].test(written))
    throw badValue(
      path,
      text,
      `is not a number such as 1234${mark ?? '.'}5. Correct the cell, or leave it empty.`,
    );
  if (!mark)
    throw badValue(
      path,
      text,
      `could have decimals or thousands. Pass the file's locale, as in locale: 'en-US' or 'de-DE'.`,
    );
  const digits = written.replace(mark === '.' ? /^\+|[, '’]/g : /^\+|[. '’]/g, '').replace(',', '.');
  checkExact(digits, path);
  return Number(digits);
}
