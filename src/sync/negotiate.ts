import { HaversackError } from '../errors.ts';
import { documentFor } from '../protocol/graphql.ts';
import type { OperationName, Protocol } from '../protocol/wire.ts';

/** A server that speaks only protocol 1 is asked again after this long, in case it has been upgraded. */
const OLD_FOR_MS = 60 * 60_000;

const ONLY_IN_2: readonly OperationName[] = ['renameSpace', 'setRole', 'deleteSpace'];

/** Whether the server has turned the request down for its protocol, and so has done nothing. */
function isRefusal(error: unknown, protocol: Protocol): boolean {
  if (!(error instanceof HaversackError)) return false;
  const unknownToIt =
    error.code === 'invalid-argument' && /^(Cannot query field|Unknown argument)/.test(error.message);
  return error.code === 'upgrade-required' || (protocol === 2 && unknownToIt);
}

/** Sends an operation in the newest protocol that the server speaks. Instances may differ while they are upgraded. */
export async function negotiate<T>(
  server: { oldSince?: number | undefined },
  name: OperationName,
  now: number,
  send: (protocol: Protocol, document: string) => Promise<T>,
): Promise<T> {
  const isNew = ONLY_IN_2.includes(name);
  const isOld = !isNew && server.oldSince !== undefined && Math.abs(now - server.oldSince) < OLD_FOR_MS;
  const [first, second] = isOld ? ([1, 2] as const) : ([2, 1] as const);
  try {
    return await send(first, documentFor(name, first));
  } catch (refusal) {
    if (!isRefusal(refusal, first)) throw refusal;
    if (isNew) {
      const message =
        'The sync server is too old to rename or delete a space, or to change a role. Upgrade it.';
      throw new HaversackError('unsupported', message, { cause: refusal });
    }
    server.oldSince = second === 1 ? now : undefined;
    return send(second, documentFor(name, second)).catch((error: unknown) => {
      throw second === 2 && isRefusal(error, second) ? refusal : error;
    });
  }
}
