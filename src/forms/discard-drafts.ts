import { draftNames } from './draft-names.ts';
import { keptTyping } from './kept-typing.ts';

/** Removes from this device all typing that forms kept under this `keepDraft`, or under it and a `/` and more. */
export function discardDrafts(userId: string): void {
  for (const name of draftNames()) {
    const [owner] = name;
    if (owner === userId || owner.startsWith(`${userId}/`)) keptTyping(name).write([]);
  }
}
