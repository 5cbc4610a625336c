import type { FileLedger } from '../store/files/file-ledger.ts';
import { holdsAnyOf, type Home, owedHomes, staleHomes, wantedHomes } from '../store/files/homes.ts';
import { readSpace, type SpaceEntry } from '../store/ledger/space-table.ts';
import type { SyncEngine } from '../sync/engine.ts';
import { askServer, takesFiles } from './ask-server.ts';
import type { Shelf } from './shelf.ts';

export interface Job {
  readonly key: string;
  readonly kind: 'upload' | 'download';
  readonly home: Home;
  /** For an upload: the space's `erased` when it was planned. The server takes no file from before a later erasure. */
  readonly erased?: number | undefined;
}

const HOUR_MS = 60 * 60_000;
const DAY_MS = 24 * HOUR_MS;

const uploadOf = (home: Home, { erased }: SpaceEntry): Job => ({
  key: `${home.space}/${home.name}`,
  kind: 'upload',
  home,
  erased,
});
const downloadOf = (home: Home): Job => ({ key: home.file, kind: 'download', home });

/** Finds the transfers that are to be made. With no file to move, most syncs cost it no request. */
export class Planner {
  /** A log has changed since the files in the logs were noted. */
  logsChanged = true;
  private readonly shelf: Shelf;
  private readonly ledger: FileLedger;
  private readonly engine: SyncEngine;
  /** When each space last had all its files looked at. */
  private readonly looked = new Map<string, { epoch: number; at: number }>();

  constructor(shelf: Shelf, ledger: FileLedger, engine: SyncEngine) {
    this.shelf = shelf;
    this.ledger = ledger;
    this.engine = engine;
  }

  async noteLogs(): Promise<void> {
    if (!this.logsChanged) return;
    this.logsChanged = false;
    await this.shelf.store
      .write('remote', (batch) => this.ledger.noteLogs(batch))
      .catch((error: unknown) => {
        this.logsChanged = true;
        throw error;
      });
  }

  /** `thorough` also tries what was refused, and asks whether the server has lost anything. So does a plan each hour. */
  async plan(space: SpaceEntry, thorough: boolean, isRunning: (key: string) => boolean): Promise<Job[]> {
    const { store } = this.shelf;
    const { id, epoch } = space;
    if (!takesFiles(space)) return [];
    const now = store.platform.now();
    const last = this.looked.get(id);
    const all = thorough || last?.epoch !== epoch || Math.abs(now - last.at) > HOUR_MS;
    const uploads = async (): Promise<Job[]> =>
      (await owedHomes(store, id))
        .filter(({ state }) => all || state === 'due')
        .map((home) => uploadOf(home, space))
        .filter(({ key }) => !isRunning(key));

    const downloads = (await wantedHomes(store, id)).map(downloadOf).filter(({ key }) => !isRunning(key));
    const homes = [...(await uploads()), ...downloads].map(({ home }) => home);
    if (all) homes.push(...(await staleHomes(store, id, epoch, now, DAY_MS)));
    if (homes.length === 0 && !(all && (await holdsAnyOf(store, id)))) {
      if (all) this.looked.set(id, { epoch, at: now });
      return [];
    }
    const stored = await askServer(this.engine, id, [
      ...new Map(homes.map((home) => [home.name, home])).values(),
    ]);
    const after = await readSpace(store, id);
    // The question found the space restored or gone. The next sync deals with that first.
    if (!takesFiles(after) || after.epoch !== epoch) return [];
    if (all) this.looked.set(id, { epoch, at: now });
    // The store may hold a file that a restored database does not list.
    return [...(await uploads()), ...downloads.filter(({ home }) => all || stored.has(home.name))];
  }
}
