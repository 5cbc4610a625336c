import { randomUUID } from 'node:crypto';
import { messageOf } from '../errors.ts';
import { fingerprint, PERSONAL_SPACE } from '../protocol/space-id.ts';
import type { Hint } from '../protocol/wire.ts';
import type { Logger } from './logger.ts';
import type { ServerDatabase } from './sql/sql.ts';

/** Brings hints to the users' sockets, on this instance and on the others. */
export interface HintHub {
  publish(userIds: readonly string[], hint: Hint): void;
  subscribe(userId: string, listener: (hint: Hint) => void): () => void;
  close(): Promise<void>;
}

/** Asks a device to check all of its spaces. */
export const CHECK_EVERYTHING: Hint = { spaceId: PERSONAL_SPACE, tag: null };

/** Users appear as fingerprints, whose fixed length keeps a message within NOTIFY's 8,000 bytes. */
type Entry = [spaceId: string, tag: string | null, users: string[]];

interface Message {
  version: 1;
  from: string;
  entries: Entry[];
}

const USERS_PER_ENTRY = 150;
const MESSAGE_BYTES = 7500;

export async function createHintHub(database: ServerDatabase, logger: Logger): Promise<HintHub> {
  const instance = randomUUID();
  const listeners = new Map<string, Set<(hint: Hint) => void>>();
  const outbox: Entry[] = [];
  let sending: Promise<void> | undefined;

  function deliver([spaceId, tag, users]: Entry): void {
    for (const user of users) listeners.get(user)?.forEach((listener) => listener({ spaceId, tag }));
  }

  function wakeEveryone(): void {
    deliver([CHECK_EVERYTHING.spaceId, CHECK_EVERYTHING.tag, [...listeners.keys()]]);
  }

  const channel = await database.openChannel?.({
    onGap: wakeEveryone,
    onMessage(text) {
      try {
        const { from, entries } = JSON.parse(text) as Message;
        if (from !== instance) entries.forEach(deliver);
      } catch {
        // Perhaps from a newer instance, during a rolling upgrade. Something changed; we cannot tell what.
        wakeEveryone();
      }
    },
  });

  // NOTIFY is sent after the commit and in batches. Inside the transaction it would take a lock that
  // lets only one of all the database's commits through at a time.
  async function drain(): Promise<void> {
    while (outbox.length > 0) {
      let bytes = 0;
      const overflow = outbox.findIndex(
        (entry) => (bytes += JSON.stringify(entry).length + 1) > MESSAGE_BYTES,
      );
      const entries = outbox.splice(0, overflow === -1 ? outbox.length : overflow);
      const message: Message = { version: 1, from: instance, entries };
      await channel
        ?.send(JSON.stringify(message))
        .catch((error: unknown) =>
          logger.warn({ reason: messageOf(error) }, 'could not hint other instances'),
        );
    }
    sending = undefined;
  }

  return {
    publish(userIds, { spaceId, tag }) {
      for (let start = 0; start < userIds.length; start += USERS_PER_ENTRY) {
        const entry: Entry = [spaceId, tag, userIds.slice(start, start + USERS_PER_ENTRY).map(fingerprint)];
        deliver(entry);
        if (channel) outbox.push(entry);
      }
      if (outbox.length > 0) sending ??= drain();
    },
    subscribe(userId, listener) {
      const user = fingerprint(userId);
      const set = listeners.get(user) ?? new Set();
      listeners.set(user, set.add(listener));
      return () => {
        if (set.delete(listener) && set.size === 0) listeners.delete(user);
      };
    },
    async close() {
      await sending;
      await channel?.close();
    },
  };
}
