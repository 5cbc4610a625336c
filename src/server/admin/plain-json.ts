import { Sealed } from '../../schema/values.ts';

/** For readers outside Haversack: a date is ISO text, and an encrypted field is `{ sealed }`. */
export function toPlainJson(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) => (each instanceof Sealed ? { sealed: each.text } : each));
}
