import { describeError, type Logger } from '../logger.ts';
import type { ServiceContext } from '../service/context.ts';
import { collectFiles } from '../service/files/collect-files.ts';
import { after } from '../timers.ts';

const FIRST_MS = 10 * 60_000;
const EVERY_MS = 24 * 60 * 60_000;

export interface Sweeper {
  /** Sweeps after any sweep under way, and gives how many files it removed. */
  sweep(): Promise<number>;
  stop(): Promise<void>;
}

/** Collects unused files soon after the start, and then daily. */
export function startSweeper(context: ServiceContext, logger: Logger): Sweeper {
  let stopped = false;
  let last: Promise<unknown> = Promise.resolve();
  const sweep = (): Promise<number> => {
    const result = last.then(() => (stopped ? 0 : collectFiles(context, () => stopped)));
    last = result.catch(() => {});
    return result;
  };
  const onTime = (): void => {
    cancel = after(EVERY_MS, onTime);
    sweep().then(
      (files) => logger.debug({ files }, 'collected files'),
      (error: unknown) => logger.error({ error: describeError(error) }, 'could not collect files'),
    );
  };
  let cancel = context.files ? after(FIRST_MS, onTime) : undefined;
  return {
    sweep,
    async stop() {
      stopped = true;
      cancel?.();
      await last;
    },
  };
}
