import { valueName } from '../merge/value-name.ts';
import { isFileRef } from '../schema/file-field.ts';
import { isDate, isPlainObject, without } from '../schema/values.ts';
import { shownName } from '../ui/files/shown-name.ts';
import type { FormTranslator } from './text/use-form-text.ts';

function plainly(value: unknown, translator: FormTranslator): string {
  const { text, format } = translator;
  if (typeof value === 'boolean') return text(value ? 'conflict.yes' : 'conflict.no');
  if (typeof value === 'number' || isDate(value)) return format(value);
  if (isFileRef(value)) return shownName(value);
  if (typeof value !== 'object' || value === null) return String(value ?? '') || text('conflict.empty');
  const parts = Object.entries(value).map(
    ([key, part]) => (Array.isArray(value) ? '' : `${key}: `) + plainly(part, translator),
  );
  return parts.join(', ') || text('conflict.empty');
}

const hasRows = (value: unknown): value is Record<string, unknown>[] =>
  Array.isArray(value) && value.every(isPlainObject);

/** One of the `choices` for a field, in words. Of lists of objects it gives the items that they differ in, one a line. */
export function wordingOf(value: unknown, choices: readonly unknown[], translator: FormTranslator): string {
  if (!hasRows(value) || value.length === 0 || !choices.every(hasRows)) return plainly(value, translator);
  const lines = (items: readonly Record<string, unknown>[]): string =>
    items
      .map((item) =>
        plainly(Object.keys(item).length > 1 && !isFileRef(item) ? without(item, ['id']) : item, translator),
      )
      .join('\n');
  const held = choices.map((items) => new Set(items.map(valueName)));
  const differing = (items: readonly Record<string, unknown>[]): Record<string, unknown>[] =>
    items.filter((item) => held.some((names) => !names.has(valueName(item))));
  const own = differing(value);
  if (own.length > 0) return lines(own);
  const lacking = choices.map(differing).find((items) => items.length > 0);
  // With the same items on every side, the choice is about their order.
  return lacking ? translator.text('conflict.without', { items: lines(lacking) }) : lines(value);
}
