import { fillPlaceholders } from '../../platform/placeholders.ts';
import type { SqlValue, Statement } from '../../platform/platform.ts';
import { COLUMNS } from '../records/row-codec.ts';
import { once, Scratch, type ScratchHost } from './scratch.ts';

/** The widest statement writes a whole row. */
const PARAMETERS = COLUMNS.map((_, index) => `p${index + 1}`);
/** SQLite keeps in memory every page that one statement changes, to undo it alone. */
const RUNS_AT_ONCE = 200;

/**
 * Statements that wait on disk for a commit. Each run is a row, and deleting the row carries it out by a trigger.
 * So the commit is still one call of plain SQL, which an older tab's worker can run too.
 */
export class Stage {
  /** What the statements add to the number of queued records, and to the size of all records. */
  newlyPending = 0;
  growth = 0;
  private readonly scratch: Scratch;
  private readonly kinds = new Map<string, number>();

  constructor(host: ScratchHost) {
    this.scratch = new Scratch(host, ['kind', ...PARAMETERS]);
  }

  /** Takes only what a trigger may hold: an INSERT, UPDATE or DELETE. */
  add(statements: readonly Statement[]): Promise<void> {
    const { kinds } = this;
    const rows = statements.flatMap(({ sql, runs }) => {
      const kind = kinds.get(sql) ?? kinds.set(sql, kinds.size).get(sql)!;
      return runs.map((params): SqlValue[] => [kind, ...params]);
    });
    return this.scratch.append(rows);
  }

  /** Carries out all that was added, in order, and leaves no trace. */
  get statements(): Statement[] {
    const { name, length, removal } = this.scratch;
    const triggers = Array.from(this.kinds, ([sql, kind]) =>
      once(
        `CREATE TRIGGER ${name}_${kind} AFTER DELETE ON ${name} WHEN old.kind = ${kind} BEGIN ${fillPlaceholders(sql, (number) => `old.p${number}`)}; END`,
      ),
    );
    const runs = Array.from({ length: Math.ceil(length / RUNS_AT_ONCE) }, (_, i) => [(i + 1) * RUNS_AT_ONCE]);
    return [...triggers, { sql: `DELETE FROM ${name} WHERE n <= ?`, runs }, ...removal];
  }

  discard(): Promise<void> {
    return this.scratch.discard();
  }
}
