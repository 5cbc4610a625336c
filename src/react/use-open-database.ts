import { useEffect, useRef, useState } from 'react';
import type { Database } from '../database/database.ts';
import type { DatabaseOptions } from '../database/options.ts';
import { type HaversackError, toHaversackError } from '../errors.ts';
import type { Schema } from '../schema/define-schema.ts';
import { openDatabase } from '#database';

export type OpenDatabaseResult<S extends Schema> = { retry(): void } & (
  | { status: 'idle' | 'opening'; db: undefined; error: undefined }
  | { status: 'ready'; db: Database<S>; error: undefined }
  | { status: 'error'; db: undefined; error: HaversackError }
);

type Outcome<S extends Schema> = { identity: string; schema: S } & (
  { db: Database<S> } | { error: HaversackError }
);

/**
 * Keeps a database open while the component is mounted; none while `options` is null. Inline options
 * are fine: it opens again only when the name, the user, the schema or the sync address changes.
 */
export function useOpenDatabase<S extends Schema>(options: DatabaseOptions<S> | null): OpenDatabaseResult<S> {
  const [attempt, setAttempt] = useState(0);
  const [outcome, setOutcome] = useState<Outcome<S>>();
  const schema = options?.schema;
  const identity = options && JSON.stringify([options.name, options.userId, options.sync?.url, attempt]);
  const latest = useRef({ identity, options });
  useEffect(() => void (latest.current = { identity, options }));

  useEffect(() => {
    const opened = latest.current.options;
    if (!identity || !opened) return undefined;
    // A callback from a later render may be used only while that render is about the same database.
    const current = (): DatabaseOptions<S> =>
      (latest.current.identity === identity && latest.current.options) || opened;
    let wanted = true;
    const opening = openDatabase({
      ...opened,
      sync: opened.sync && { ...opened.sync, getToken: (request) => current().sync!.getToken(request) },
      getFieldKey: opened.getFieldKey && ((space) => current().getFieldKey?.(space)),
    });
    const about = { identity, schema: opened.schema };
    opening.then(
      (db) => wanted && setOutcome({ ...about, db }),
      (error: unknown) =>
        wanted &&
        setOutcome({
          ...about,
          error: toHaversackError(error, 'storage-error', 'Could not open the database'),
        }),
    );
    return () => {
      wanted = false;
      setOutcome(undefined);
      // Nobody is left to tell of a failure.
      opening.then((db) => db.close()).catch(() => {});
    };
  }, [identity, schema]);

  const retry = (): void => setAttempt((count) => count + 1);
  // Checked here, so that not even one render shows the last user's database to the next.
  if (!outcome || outcome.identity !== identity || outcome.schema !== schema) {
    return { status: options ? 'opening' : 'idle', db: undefined, error: undefined, retry };
  }
  return 'db' in outcome
    ? { status: 'ready', db: outcome.db, error: undefined, retry }
    : { status: 'error', db: undefined, error: outcome.error, retry };
}
