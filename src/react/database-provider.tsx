import { createContext, type ReactElement, type ReactNode, useContext } from 'react';
import type { Database } from '../database/database.ts';
import { HaversackError } from '../errors.ts';
import type { Schema } from '../schema/define-schema.ts';

/** A database of any schema: the parts that do not depend on it. */
export type AnyDatabase = Omit<Database, 'collections' | 'transaction' | 'undoable'>;

const DatabaseContext = createContext<AnyDatabase | undefined>(undefined);

export interface DatabaseProviderProps {
  db: AnyDatabase;
  children?: ReactNode;
}

/** Hands an open database to the hooks below it. */
export function DatabaseProvider({ db, children }: DatabaseProviderProps): ReactElement {
  return <DatabaseContext.Provider value={db}>{children}</DatabaseContext.Provider>;
}

/** Undefined without a provider. */
export function useProvided(): Database | undefined {
  return useContext(DatabaseContext) as Database | undefined;
}

export function useGivenOrProvided(given: AnyDatabase | undefined): AnyDatabase {
  const provided = useContext(DatabaseContext);
  const db = given ?? provided;
  if (db) return db;
  throw new HaversackError(
    'invalid-argument',
    'This hook needs a database. Wrap the app in <DatabaseProvider db={db}>.',
  );
}

/** The nearest provider's database. Name your schema's type: `useDatabase<typeof schema>()`. */
export function useDatabase<S extends Schema = Schema>(): Database<S> {
  return useGivenOrProvided(undefined) as Database<S>;
}
