import { fingerprint } from '../../protocol/space-id.ts';
import { constantsOf } from '../../schema/defaults.ts';
import { stepsAfter } from '../../schema/migrate.ts';
import { rulesOf } from '../../schema/outline.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import type { Store } from '../commit/store.ts';
import type { Table } from '../records/table.ts';
import { reviewRows } from '../write/review.ts';
import { type Meta, metaStatement } from './meta-table.ts';

// What a schema accepts and fills in can change while its structure stays. That needs no new layout, so it
// does not lock out another tab; but the views that it changes must follow.

const rulesKey = (table: Table): string => `rules ${table.name}`;
const constantsKey = (table: Table): string => `constants ${table.name}`;

function rulesName(store: StoreContext, { name, codec: { definition } }: Table): string {
  const migrations = stepsAfter(store.schema, name, 0).map(([, step]) => String(step));
  return fingerprint(JSON.stringify([rulesOf(definition.schema), migrations, definition.encryptedSince]));
}

const constantsName = (table: Table): string => fingerprint(constantsOf(table.codec.definition.schema));

/** Notes that the collection's rows now follow the app's rules. */
export function writeRules(batch: Batch, table: Table, derived: boolean): void {
  batch.statements.push(
    metaStatement(rulesKey(table), rulesName(batch.store, table)),
    metaStatement(constantsKey(table), derived ? constantsName(table) : ''),
  );
}

/** Derives every view again in a collection whose rules have changed. */
export async function applyRules(store: Store, meta: Meta): Promise<void> {
  for (const [name, aside, derived] of await store.records.unusual([...store.tables.keys()])) {
    const table = store.tables.get(name)!;
    // Asking for the constants runs the app's functions, which only a view that holds one gives cause to.
    const constants = derived ? constantsName(table) : undefined;
    const changed =
      meta.get(rulesKey(table)) !== rulesName(store, table) ||
      (derived && meta.get(constantsKey(table)) !== constants);
    if (changed) {
      await store.write('remote', async (batch) => {
        writeRules(batch, table, await reviewRows(batch, store.records.scan(name)));
        if (constants) batch.statements.push(metaStatement(constantsKey(table), constants));
      });
    } else if (aside) {
      // A function of the schema may have changed unseen.
      await store.write('remote', (batch) => reviewRows(batch, store.records.scanSetAside(name)));
    }
  }
}
