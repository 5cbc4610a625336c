import { keysBySpace, type StoreContext } from '../commit/store-context.ts';
import { conflictLog, rejectionLog, setAsideLog } from '../ledger/logs.ts';
import { mayHoldFiles, type Mentions, mentionsOf } from './mentions.ts';

/** The files in every copy that the app can take back out of a log. */
export async function loggedFiles(store: StoreContext): Promise<Mentions> {
  const entries = [
    ...(await conflictLog.list(store)).map(({ key, mine, theirs }) => ({
      key,
      texts: [mine?.text, theirs?.text],
    })),
    ...(await rejectionLog.list(store)).map(({ key, mine }) => ({ key, texts: [mine.text] })),
    ...(await setAsideLog.list(store)).map(({ key, text }) => ({ key, texts: [text] })),
  ];
  const keysOf = keysBySpace(store);
  const found: Mentions = new Map();
  for (const { key, texts } of entries) {
    for (const text of texts)
      if (mayHoldFiles(store, key.collection, text))
        mentionsOf(store, key, text, await keysOf(key.space), found);
  }
  return found;
}
