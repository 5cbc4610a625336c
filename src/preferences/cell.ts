import type { z } from 'zod';
import { HaversackError, toHaversackError } from '../errors.ts';
import type { Backend } from './backend.ts';
import { decodeValue, encodeValue } from './stored-value.ts';
import type { PreferenceCell, PreferenceResult } from './types.ts';

export function createCell(
  backend: Backend,
  name: string,
  type: z.ZodType,
): PreferenceCell<unknown, unknown> {
  let last: { text: unknown; result: PreferenceResult<unknown> } | undefined;

  const parse = (value: unknown): unknown => {
    const parsed = type.safeParse(value);
    if (parsed.success) return parsed.data;
    const issues = parsed.error.issues.map(({ path, message }) => ({ path: path.join('.'), message }));
    const reasons = issues.map(({ path, message }) => (path ? `${path}: ${message}` : message)).join('; ');
    throw new HaversackError('validation', `The preference "${name}" does not fit its type: ${reasons}`, {
      issues,
    });
  };

  const attempt = <T>(work: () => T): PreferenceResult<T> => {
    try {
      return { success: true, data: work() };
    } catch (error) {
      const full = /quota|ENOSPC|EDQUOT/i.test(String(error));
      const context = `The preference "${name}" could not be ${full ? 'saved. Free some space' : 'used'}`;
      return {
        success: false,
        error: toHaversackError(error, full ? 'storage-full' : 'storage-error', context),
      };
    }
  };

  const read = (): PreferenceResult<unknown> =>
    attempt(() => {
      const text = backend.get(name);
      return text === undefined ? null : parse(decodeValue(name, text));
    });

  return {
    read,
    snapshot() {
      const stored = attempt(() => backend.get(name));
      const text = stored.success ? stored.data : false;
      if (!last || last.text !== text) last = { text, result: read() };
      return last.result;
    },
    write: (value) =>
      attempt(() => {
        const parsed = parse(value);
        // The input is what is stored, since a type that transforms cannot read its own output.
        if (value === undefined) backend.remove(name);
        else backend.set(name, encodeValue(name, value));
        return parsed;
      }),
    remove: () => attempt(() => void backend.remove(name)),
    exists: () => attempt(() => backend.get(name)).data !== undefined,
    subscribe: (onChange) =>
      backend.subscribe((changed) => {
        if (changed !== null && changed !== name) return;
        try {
          onChange();
        } catch (error) {
          // The value is saved by now, so a faulty listener must not make the write look failed.
          console.error(`A listener of the preference "${name}" threw.`, error);
        }
      }),
  };
}
