import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createSyncServer } from 'haversack/server';
import { schema } from '../src/data/schema.ts';
import { openAccounts } from './accounts.ts';
import { keptSecret } from './secret.ts';
import { serveWebApp } from './web-app.ts';

export interface ServerOptions {
  port: number;
  host: string;
  dataDirectory: string;
  /** Postgres, in place of the embedded databases. */
  databaseUrl?: string | undefined;
  /** Without it, one is made and kept in `dataDirectory`. */
  secret?: string | undefined;
}

const pathOf = (request: IncomingMessage): string => request.url?.split('?')[0] ?? '/';

/** Accounts under /api, sync at /graphql, and the web app everywhere else. */
export async function startServer(options: ServerOptions): Promise<{ url: string; close(): Promise<void> }> {
  const { port, host, dataDirectory, databaseUrl } = options;
  // Listening comes first, so that a port in use is reported before the slow part.
  let route = (_request: IncomingMessage, response: ServerResponse): void =>
    void response.writeHead(503).end();
  const server = createServer((request, response) => route(request, response));
  await once(server.listen(port, host), 'listening');
  const shownHost = ['127.0.0.1', '0.0.0.0', '::'].includes(host) ? 'localhost' : host;
  const url = `http://${shownHost}:${(server.address() as AddressInfo).port}`;

  const secret = options.secret ?? keptSecret(dataDirectory);
  // The sync server locks its directory, so a second process stops here and never opens the accounts.
  const sync = await createSyncServer({
    database: databaseUrl ?? join(dataDirectory, 'sync'),
    // The embedded database keeps its own. The two must not share a folder: each would collect the other's photos.
    files: databaseUrl === undefined ? undefined : join(dataDirectory, 'files'),
    auth: { secret },
    schema,
    metrics: false,
  });
  const accounts = await openAccounts({
    database: databaseUrl ?? join(dataDirectory, 'accounts'),
    secret,
    url,
    erase: (userId) => sync.admin.eraseUser(userId, { deleteSharedSpaces: true }),
  });
  const webApp = serveWebApp();

  route = (request, response) => {
    const path = pathOf(request);
    if (path === '/graphql') sync.handler(request, response);
    else if (path.startsWith('/api/')) accounts.handler(request, response);
    else webApp(request, response);
  };
  server.on('upgrade', (request, socket, head) => {
    if (pathOf(request) === '/graphql') sync.upgrade(request, socket, head);
    else socket.destroy();
  });

  return {
    url,
    async close() {
      server.close();
      await sync.close();
      server.closeAllConnections();
      await accounts.close();
    },
  };
}
