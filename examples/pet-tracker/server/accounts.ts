import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { betterAuth } from 'better-auth';
import type { BetterAuthOptions } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { fromNodeHeaders, toNodeHandler } from 'better-auth/node';
import { bearer } from 'better-auth/plugins/bearer';
import { signToken } from 'haversack/server';
import { openAccountDatabase } from './account-database.ts';

const AUTH_ROUTES = [
  '/api/auth/sign-up/email',
  '/api/auth/sign-in/email',
  '/api/auth/sign-out',
  '/api/auth/delete-user',
];
const YEAR_IN_SECONDS = 365 * 24 * 3600;
const MAX_BODY_BYTES = 4096;
const MAX_PEOPLE = 100;
const ATTEMPTS = { window: 60, max: 30 };

interface AccountOptions {
  database: string;
  secret: string;
  url: string;
  /** Erases what the sync server holds of a user. */
  erase(userId: string): Promise<unknown>;
}

/** Better Auth keeps the accounts. A signed-in device trades its session for short-lived sync tokens. */
export async function openAccounts({
  database,
  secret,
  url,
  erase,
}: AccountOptions): Promise<{ handler: RequestListener; close(): Promise<void> }> {
  const db = await openAccountDatabase(database);
  const options = {
    baseURL: url,
    secret,
    database: { db, type: 'postgres', transaction: true },
    emailAndPassword: { enabled: true },
    // Long, because a device may be offline for months. Each use renews it.
    session: { expiresIn: YEAR_IN_SECONDS },
    // The pets go first. If that fails, the account is still there to try again with.
    user: { deleteUser: { enabled: true, beforeDelete: async ({ id }) => void (await erase(id)) } },
    plugins: [bearer()],
    rateLimit: {
      enabled: true,
      customRules: { '/sign-in/email': ATTEMPTS, '/sign-up/email': ATTEMPTS, '/delete-user': ATTEMPTS },
    },
    // Sessions travel as bearer tokens and cookies are dropped below, so no other site can ride on one.
    advanced: { disableCSRFCheck: true, ipAddress: { ipAddressHeaders: ['x-peer-address'] } },
    telemetry: { enabled: false },
    logger: { level: 'error' },
  } satisfies BetterAuthOptions;
  await (await getMigrations(options)).runMigrations();
  const auth = betterAuth(options);
  const authHandler = toNodeHandler(auth);

  async function namesOf(ids: string[]): Promise<Record<string, string>> {
    const { internalAdapter } = await auth.$context;
    const users = await Promise.all(ids.slice(0, MAX_PEOPLE).map((id) => internalAdapter.findUserById(id)));
    return Object.fromEntries(users.flatMap((user) => (user ? [[user.id, user.name]] : [])));
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, searchParams } = new URL(request.url ?? '/', url);
    const reply = (status: number, body: object): void =>
      void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));

    delete request.headers.cookie;
    request.headers['x-peer-address'] = request.socket.remoteAddress;
    // `expo start` serves the app from another port.
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', 'authorization, content-type');
    response.setHeader('cache-control', 'no-store');
    if (request.method === 'OPTIONS') return void response.writeHead(204).end();

    if (AUTH_ROUTES.includes(pathname)) {
      const small = Number(request.headers['content-length']) <= MAX_BODY_BYTES;
      return small ? authHandler(request, response) : reply(413, { code: 'TOO_LARGE' });
    }
    const session = await auth.api.getSession({ headers: fromNodeHeaders(request.headers) });
    if (!session) return reply(401, { code: 'SIGNED_OUT' });
    if (pathname === '/api/sync-token')
      return reply(200, { token: await signToken({ secret, userId: session.user.id }) });
    if (pathname === '/api/names') return reply(200, await namesOf(searchParams.getAll('id')));
    reply(404, { code: 'NOT_FOUND' });
  }

  return {
    handler: (request, response) =>
      handle(request, response).catch((error: unknown) => {
        console.error(error);
        if (!response.headersSent) response.writeHead(500);
        response.end();
      }),
    close: () => db.destroy(),
  };
}
