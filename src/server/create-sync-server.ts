import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { HaversackError, toHaversackError } from '../errors.ts';
import { checkCopy } from '../schema/check-copy.ts';
import type { Schema } from '../schema/define-schema.ts';
import { createAdmin } from './admin/create-admin.ts';
import type { Admin } from './admin/types.ts';
import type { AuditEvent } from './audit.ts';
import { createAuthenticator, type JwksAuth, type SecretAuth } from './auth.ts';
import { createChangeFeed } from './changes/create-change-feed.ts';
import type { ChangeListener, ChangeOptions, Consumers, WebhookOptions } from './changes/types.ts';
import { webhookConsumers } from './changes/webhooks.ts';
import { type FilesOption, openFileStore } from './files/open-file-store.ts';
import { startSweeper } from './files/sweeper.ts';
import { guardAuthorize } from './guard-authorize.ts';
import { createHintHub } from './hint-hub.ts';
import { checkCors, type Cors } from './http/cors.ts';
import { createGraphQLEngine } from './http/graphql-engine.ts';
import { createHttpHandler, type MetricsAccess } from './http/http-handler.ts';
import { listen, type Listening, type ListenOptions } from './http/listen.ts';
import { createSocketHandler } from './http/socket-handler.ts';
import { createTransferRoute } from './http/transfer-route.ts';
import { resolveLimits, type ServerLimits } from './limits.ts';
import { createLogger, type Logger, type LogLevel } from './logger.ts';
import { createMetrics } from './metrics.ts';
import { createRateLimit } from './rate-limit.ts';
import type { Authorize, ServiceContext } from './service/context.ts';
import { createService } from './service/create-service.ts';
import { keyRulesOf } from './service/unique/key-rules.ts';
import { openServerDatabase } from './sql/open-server-database.ts';
import { after } from './timers.ts';

export interface SyncServerOptions<S extends Schema = Schema> {
  /** A directory for embedded PGlite, a `postgres://` URL, or `memory://` for tests. */
  database: string;
  /** The Postgres schema for the server's tables, created if it is missing. The connection's own unless given. */
  databaseSchema?: string | undefined;
  /** Where `database` leads to a pooler in transaction mode: a URL of the same database without it, for hints. */
  directDatabase?: string | undefined;
  /** Where files go: a directory, or an S3-compatible bucket. With an embedded database, `files` beside its data unless given. */
  files?: FilesOption | undefined;
  /** How tokens are verified. A token's `sub` is the user. */
  auth: SecretAuth | JwksAuth;
  /** The app's schema. With it, the server rejects records that do not fit, or that take another's unique key. */
  schema?: (Schema & S) | undefined;
  /** Asked about every write that membership allows. */
  authorize?: Authorize | undefined;
  /** Each gets every change by POST, signed by the Standard Webhooks scheme. */
  webhooks?: readonly WebhookOptions[] | undefined;
  limits?: Partial<ServerLimits> | undefined;
  /** `'*'` unless given. That is safe because the server reads no cookies. */
  cors?: Cors | undefined;
  /** A level, for JSON lines on standard output, or a pino logger. Silent unless given. */
  log?: LogLevel | Logger | undefined;
  /** Hears of every operation. The answer waits for a promise that it returns. */
  audit?: ((event: AuditEvent) => unknown) | undefined;
  /** `GET /metrics` is open unless this is false, or names a bearer token. */
  metrics?: MetricsAccess | undefined;
  /** The most connections to Postgres, besides the one that listens. 10 unless given. */
  poolSize?: number | undefined;
}

export interface SyncServer<S extends Schema = Schema> {
  /** Reads and writes records for the app's own backend. */
  readonly admin: Admin<S>;
  /**
   * Gives `listener` every change from now on, at least once, and in order within a space. Changes are kept under
   * `name` until an instance has delivered them. The function that it gives stops this instance's part in that.
   */
  onChange(name: string, listener: ChangeListener, options?: ChangeOptions): Promise<() => Promise<void>>;
  readonly consumers: Consumers;
  /** Starts an HTTP server of its own. */
  listen(options?: ListenOptions): Promise<Listening>;
  /** Answers a request that your own HTTP server has routed here, whatever its path. */
  readonly handler: (request: IncomingMessage, response: ServerResponse) => void;
  /** Takes over a WebSocket, from your own HTTP server's `upgrade` event. */
  readonly upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** Removes the files whose grace period is over, and gives their number. It also runs daily by itself. */
  collectFiles(): Promise<number>;
  /** Refuses new work, gives requests in flight up to 10 seconds, and closes the database. */
  close(): Promise<void>;
}

const GRACE_MS = 10_000;
const SAFE_SECRET_LENGTH = 32;
// Longer than the idle timeout of the usual load balancers, which must be the side that hangs up.
const KEEP_ALIVE_MS = 65_000;

export async function createSyncServer<S extends Schema = Schema>(
  options: SyncServerOptions<S>,
): Promise<SyncServer<S>> {
  const {
    auth,
    schema,
    authorize,
    audit,
    cors = '*',
    metrics: metricsAccess = true,
    poolSize = 10,
  } = options;
  const authenticate = createAuthenticator(auth);
  const limits = resolveLimits(options.limits);
  checkCors(cors);
  if (typeof metricsAccess === 'object' && !metricsAccess.token) {
    throw new HaversackError('invalid-argument', 'metrics.token is empty. Set it, or pass true or false.');
  }
  const logger = createLogger(options.log);
  if ('secret' in auth && auth.secret?.length < SAFE_SECRET_LENGTH) {
    logger.warn({}, 'the secret is short enough to guess; make one with `openssl rand -hex 32`');
  }
  if (auth.audience === null && !auth.authorizedParties) {
    logger.warn(
      {},
      'with `audience: null` the tokens of any app at this issuer pass; list yours in auth.authorizedParties',
    );
  }

  const webhooks = await webhookConsumers(options.webhooks, schema);
  const files = await openFileStore(options.files, options.database);
  const database = await openServerDatabase(options.database, poolSize, logger, {
    schema: options.databaseSchema,
    directUrl: options.directDatabase,
  });
  const hub = await createHintHub(database, logger).catch(async (error: unknown) => {
    await database.close();
    const option = options.directDatabase ? 'directDatabase' : 'database';
    throw toHaversackError(
      error,
      'storage-unavailable',
      `Check \`${option}\`, which could not listen for hints`,
    );
  });
  const metrics = createMetrics();
  const feed = createChangeFeed({ sql: database, schema, limits, logger, metrics });
  const context: ServiceContext = {
    sql: database,
    limits,
    now: Date.now,
    randomBytes,
    hint(userIds, hint) {
      hub.publish(userIds, hint);
      feed.wake();
    },
    pause: () => setImmediate(),
    validate: schema && ((copy) => checkCopy(schema, copy)),
    keyRules: schema && keyRulesOf(schema),
    authorize: authorize && guardAuthorize(authorize),
    files,
  };
  const service = createService(context);
  const sweeper = startSweeper(context, logger);

  const joinAttempts = createRateLimit('wrong invitation codes', limits.failedJoinsPerHour, 3600);
  const requests = createRateLimit('requests', limits.requestsPerMinute, 60);
  const engine = createGraphQLEngine({ service, hub, joinAttempts, logger, metrics, audit }, limits);
  const transport = { authenticate, engine, requests, limits, cors, logger, metrics };
  const http = createHttpHandler(
    transport,
    database,
    metricsAccess,
    createTransferRoute(context, logger, audit),
  );
  const sockets = createSocketHandler(transport);
  const servers: Server[] = [];
  let closing: Promise<void> | undefined;

  async function stop(): Promise<void> {
    const drained = Promise.all([http.drain(), sockets.close(), sweeper.stop(), feed.stop()]);
    for (const server of servers) server.close();
    let cancel: (() => void) | undefined;
    await Promise.race([drained, new Promise<void>((resolve) => (cancel = after(GRACE_MS, resolve)))]);
    cancel?.();
    for (const server of servers) server.closeAllConnections();
    await hub.close();
    await database.close();
    logger.info({}, 'stopped');
  }

  await feed.start(webhooks).catch(async (error: unknown) => {
    await stop();
    throw toHaversackError(
      error,
      'storage-unavailable',
      'Check `database`, which could not list the consumers',
    );
  });

  return {
    onChange: feed.onChange,
    consumers: feed.consumers,
    admin: createAdmin<S>(context, schema),
    handler: http.handle,
    upgrade: sockets.upgrade,
    collectFiles: sweeper.sweep,
    async listen(where = {}) {
      if (closing) throw new HaversackError('closed', 'This server is closed. Create a new one.');
      const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, http.handle).on(
        'upgrade',
        sockets.upgrade,
      );
      servers.push(server);
      const listening = await listen(server, where);
      logger.info({ url: listening.url }, 'listening');
      return listening;
    },
    close: () => (closing ??= stop()),
  };
}
