import type { Hint } from '../protocol/wire.ts';
import { CHECK_EVERYTHING, type HintHub } from './hint-hub.ts';

/** One user's hints. A slow reader costs one entry for each space, however many commits it misses. */
export function hintStream(hub: HintHub, userId: string): AsyncGenerator<Hint, void> {
  const waiting = new Map([[CHECK_EVERYTHING.spaceId, CHECK_EVERYTHING]]);
  let wake = (): void => {};
  let ended = false;
  const unsubscribe = hub.subscribe(userId, (hint) => {
    waiting.set(hint.spaceId, waiting.has(hint.spaceId) ? { ...hint, tag: null } : hint);
    wake();
  });

  async function* read(): AsyncGenerator<Hint, void> {
    while (!ended) {
      const [next] = waiting.values();
      if (next) {
        waiting.delete(next.spaceId);
        yield next;
      } else {
        await new Promise<void>((resolve) => (wake = resolve));
      }
    }
  }

  // A generator that is waiting does not notice `return` by itself.
  const stream = read();
  const finish = stream.return.bind(stream);
  stream.return = (value) => {
    ended = true;
    unsubscribe();
    wake();
    return finish(value);
  };
  return stream;
}
