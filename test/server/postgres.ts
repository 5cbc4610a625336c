import { execFile, execFileSync } from 'node:child_process';
import { chown, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort, startDaemon } from '../support/daemon.ts';
import { requireProgram } from '../support/programs.ts';

export { freePort };

const SETTINGS = ['fsync=off', 'listen_addresses=127.0.0.1', 'unix_socket_directories='];

/** Postgres refuses to run as root. */
function otherUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** A real Postgres of this test's own, on a free loopback port. */
export async function startPostgres() {
  const program = await realpath(requireProgram('postgres'));
  const parent = await mkdtemp(join(tmpdir(), 'haversack-postgres-'));
  const [data, password] = [join(parent, 'data'), join(parent, 'password')];
  const user = otherUser();
  if (user) await chown(parent, user.uid, user.gid);
  await writeFile(password, 'password');
  const flags = ['--username=postgres', '--auth=password', '--encoding=UTF8', '--locale=C', '--no-sync'];
  await promisify(execFile)(join(dirname(program), 'initdb'), [...flags, `--pwfile=${password}`, data], {
    ...user,
    cwd: parent,
  });
  const port = await freePort();

  const urlOf = (name) => `postgres://postgres:password@127.0.0.1:${port}/${name}`;
  async function query(url, text, params = []) {
    const client = new pg.Client(url);
    await client.connect();
    return client
      .query({ text, values: params })
      .then(({ rows }) => rows)
      .finally(() => client.end());
  }

  const args = ['-D', data, '-p', String(port), ...SETTINGS.flatMap((setting) => ['-c', setting])];
  const isReady = () => query(urlOf('postgres'), 'select 1').then(Boolean, () => false);
  // On SIGTERM it would wait for its clients to leave.
  const start = () => startDaemon(program, args, port, { user, isReady, stopWith: 'SIGINT' });
  let stop = await start();

  let databases = 0;
  return {
    query,
    /** Gives the URL of a new, empty database. */
    async createDatabase() {
      const name = `test_${++databases}`;
      await query(urlOf('postgres'), `create database ${name}`);
      return urlOf(name);
    },
    stop: () => stop(),
    start: async () => void (stop = await start()),
    async destroy() {
      await stop();
      await rm(parent, { recursive: true, force: true });
    },
  };
}
