/** One write to one record. */
export interface RecordChange {
  /** The same at each delivery of this change, and never that of another, not even after a restore. */
  id: string;
  /** A shared space's id, or 'personal'. */
  space: string;
  /** Whose personal space it is. Null for a shared one. */
  ownerId: string | null;
  collection: string;
  recordId: string;
  /** Who wrote it: a user, or 'haversack:backend'. */
  userId: string;
  /** When the server took it. */
  at: Date;
  /** Null for an insert, and where the contents were erased or went with their space. */
  before: (Record<string, unknown> & { id: string }) | null;
  /** Null for a delete. */
  after: (Record<string, unknown> & { id: string }) | null;
}

/** Gets changes of one space, in order. If it throws, it gets them again. `signal` aborts when it is given up on. */
export type ChangeListener = (changes: RecordChange[], delivery: { signal: AbortSignal }) => unknown;

export interface ChangeOptions {
  /** All of them unless given. */
  collections?: readonly string[] | undefined;
}

export interface WebhookOptions extends ChangeOptions {
  url: string;
  /** For the Standard Webhooks signature: `whsec_`, then at least 24 random bytes in base64. */
  secret: string;
  /** Its name as a consumer. With one, the URL can change and lose nothing. Made from the URL unless given. */
  name?: string | undefined;
}

export interface ConsumerState {
  name: string;
  /** How many changes wait for it. */
  pending: number;
  /** When the oldest of those was made. */
  oldestAt: Date | null;
}

/** Every listener and webhook that any instance has registered. */
export interface Consumers {
  list(): Promise<ConsumerState[]>;
  /** Drops its undelivered changes, and keeps none until it is registered again. False if there is no such consumer. */
  remove(name: string): Promise<boolean>;
}
