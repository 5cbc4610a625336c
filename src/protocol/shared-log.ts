import { fingerprint } from './space-id.ts';

// What devices and the server agree on about the records of `SHARED_LOG`.

export interface Parties {
  readonly mineBy: string;
  readonly theirsBy?: string | undefined;
  readonly loser: 'mine' | 'theirs' | 'both';
}

/** The id of the record that says that a user has dismissed an entry. */
export function dismissalId(entryId: string, userId = ''): string {
  return `${entryId} ${fingerprint(userId)}`;
}

/** Whether the user lost an edit. Where the other side's author is not known, that may be anyone else. */
export function lostIn({ mineBy, theirsBy, loser }: Parties, userId: string | undefined): boolean {
  const wroteTheirs = theirsBy === undefined ? userId !== mineBy : userId === theirsBy;
  return (loser !== 'theirs' && userId === mineBy) || (loser !== 'mine' && wroteTheirs);
}
