import type { Schema } from '../../schema/define-schema.ts';
import { createTables, type Table } from '../../store/records/table.ts';
import type { Target } from '../service/access.ts';
import { backendTarget, personalTarget, readAsBackend, writeAsBackend } from '../service/backend.ts';
import type { ServiceContext } from '../service/context.ts';
import { invalid } from '../service/inputs.ts';
import { createCollection, type WithDraft } from './create-collection.ts';
import { Draft } from './draft.ts';
import { refusingNesting, within } from './nesting.ts';
import { runTransaction } from './run-transaction.ts';
import type { Admin, AdminSpace } from './types.ts';
import { createUpkeep } from './upkeep.ts';

export function createAdmin<S extends Schema>(base: ServiceContext, schema: S | undefined): Admin<S> {
  const context = refusingNesting(base);
  let tables: Table[] | undefined;

  function collectionsOf(withDraft: WithDraft): AdminSpace<S>['collections'] {
    if (!schema) invalid("admin needs the app's schema to read and write records. Give the server `schema`.");
    tables ??= [...createTables({ schema, limits: context.limits }).values()];
    const entries = tables.map((table) => [table.name, createCollection(context, schema, table, withDraft)]);
    return Object.fromEntries(entries) as AdminSpace<S>['collections'];
  }

  function open(target: Target): AdminSpace<S> {
    const withDraft: WithDraft = (mode, work) =>
      mode === 'read'
        ? readAsBackend(context, target, (query) => work(new Draft(query, target)))
        : writeAsBackend(context, target, async (query) => {
            const draft = new Draft(query, target);
            const result = await work(draft);
            return { result, changes: draft.changes() };
          });
    return {
      collections: collectionsOf(withDraft),
      async transaction(work) {
        if (typeof work !== 'function') invalid('transaction takes a function.');
        return withDraft('write', (draft) =>
          runTransaction(draft, (shared) => within(base, () => work({ collections: collectionsOf(shared) }))),
        );
      },
    };
  }

  return {
    ...createUpkeep(context),
    space: (id) => open(backendTarget(id)),
    personal: (userId) => open(personalTarget(userId)),
  };
}
