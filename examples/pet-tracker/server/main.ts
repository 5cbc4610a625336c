import { fileURLToPath } from 'node:url';
import { startServer } from './start-server.ts';

const setting = (name: string): string | undefined => process.env[name]?.trim() || undefined;

function stop(reason: string): never {
  console.error(reason);
  process.exit(1);
}

const port = setting('PORT') ?? '3000';
if (!/^\d+$/.test(port) || Number(port) > 65_535)
  stop(`PORT is "${port}". Set it to a number from 0 to 65535.`);

console.log('… Starting the server');
const starting = startServer({
  port: Number(port),
  host: setting('HOST') ?? '127.0.0.1',
  dataDirectory: setting('DATA_DIR') ?? fileURLToPath(new URL('../.data', import.meta.url)),
  databaseUrl: setting('DATABASE_URL'),
  secret: setting('AUTH_SECRET'),
}).catch((error: NodeJS.ErrnoException) =>
  stop(
    error.code === 'EADDRINUSE'
      ? `Port ${port} is in use. Choose another, as in: PORT=3001 npm start`
      : error.message,
  ),
);

// Also while it starts: a database that is being created should be finished, then closed.
let closing: Promise<void> | undefined;
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    closing ??= starting.then((server) => server.close()).then(() => process.exit(0));
  });
}

console.log(`\nPet Tracker is running at ${(await starting).url}\nPress Ctrl-C to stop.`);
