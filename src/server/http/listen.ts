import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { HaversackError, messageOf } from '../../errors.ts';

export interface ListenOptions {
  /** 4000 unless given. 0 picks a free port. */
  port?: number | undefined;
  /** 127.0.0.1 unless given. Use 0.0.0.0 to accept other machines. */
  host?: string | undefined;
}

export interface Listening {
  /** The GraphQL endpoint, for `sync.url`. */
  url: string;
  port: number;
}

export async function listen(
  server: Server,
  { port = 4000, host = '127.0.0.1' }: ListenOptions,
): Promise<Listening> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const inUse = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const advice = inUse
      ? 'it is in use. Stop the program that has it, or choose another port.'
      : messageOf(cause);
    throw new HaversackError('invalid-argument', `Cannot listen on port ${port} of ${host}: ${advice}`, {
      cause,
    });
  }
  const bound = (server.address() as AddressInfo).port;
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return {
    url: `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${bound}/graphql`,
    port: bound,
  };
}
