import { type Fields, has, isPlainObject, own, setOwn } from './values.ts';

// Zod drops the keys that it does not know. A newer app may have written them, so we put them back.

/** `parsed`, plus every key of `original` that parsing dropped, at any depth. */
export function restoreUnknown(parsed: unknown, original: unknown): unknown {
  if (Array.isArray(parsed) && Array.isArray(original) && parsed.length === original.length) {
    return parsed.map((item, index) => restoreUnknown(item, original[index]));
  }
  if (!isPlainObject(parsed) || !isPlainObject(original)) return parsed;
  const whole: Fields = { ...parsed };
  for (const key of Object.keys(original)) {
    setOwn(whole, key, has(parsed, key) ? restoreUnknown(parsed[key], original[key]) : original[key]);
  }
  return whole;
}

interface Replacement {
  /** The value being replaced, and what Zod makes of it. */
  stored: unknown;
  storedParsed: unknown;
  /** The value that the app passed, and what Zod makes of it. */
  given: unknown;
  givenParsed: unknown;
}

/** The new value of a field, keeping the nested keys of the old one that this app does not know. */
export function carryUnknown({ stored, storedParsed, given, givenParsed }: Replacement): unknown {
  if (
    Array.isArray(givenParsed) &&
    Array.isArray(given) &&
    Array.isArray(stored) &&
    Array.isArray(storedParsed)
  ) {
    // Items move, so position says nothing. One that was read and passed back still has its own keys.
    const someUnknown = JSON.stringify(stored).length > JSON.stringify(storedParsed).length;
    return someUnknown ? restoreUnknown(givenParsed, given) : givenParsed;
  }
  if (!isPlainObject(givenParsed) || !isPlainObject(stored) || !isPlainObject(storedParsed))
    return givenParsed;
  const whole: Fields = { ...givenParsed };
  for (const key of Object.keys(stored)) {
    if (has(givenParsed, key)) {
      const inner = {
        stored: stored[key],
        storedParsed: own(storedParsed, key),
        given: isPlainObject(given) ? own(given, key) : undefined,
        givenParsed: givenParsed[key],
      };
      setOwn(whole, key, carryUnknown(inner));
    } else if (!has(storedParsed, key)) {
      setOwn(whole, key, stored[key]);
    }
  }
  return whole;
}
