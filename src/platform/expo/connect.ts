import { checkOptions } from '../connection-options.ts';
import type { Connection, ConnectionOptions } from '../platform.ts';
import { joinProcessLink } from '../process-link.ts';
import { closedError, rethrowAsStorageError } from '../sqlite-error.ts';
import { ExpoDriver } from './driver.ts';
import { openFile } from './open-file.ts';

export async function connect(options: ConnectionOptions): Promise<Connection> {
  checkOptions(options);
  const link = joinProcessLink(options.memory ? undefined : options.file, options.key !== undefined);
  let closing: Promise<void> | undefined;

  const call = <T>(work: () => Promise<T>): Promise<T> =>
    closing ? Promise.reject(closedError()) : link.turns.run(work).catch(rethrowAsStorageError);

  const database = await call(() => openFile(options)).catch((error: unknown) => {
    link.leave();
    throw error;
  });
  const driver = new ExpoDriver(database);

  return {
    query: (sql, params = []) => call(() => driver.rows(sql, params)),
    commit: (commit) =>
      call(async () => {
        const committed = await driver.commit(commit);
        if (committed) link.announce(commit.notice);
        return committed;
      }),
    preview: (statements, sql, params) => call(() => driver.preview(statements, sql, params)),
    lock: link.lock,
    onNotice: link.onNotice,
    close: () => (closing ??= call(() => driver.close()).finally(link.leave)),
  };
}
