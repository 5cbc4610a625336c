import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** The system's programs that tests run: the names that each goes by, and its packages. */
export const PROGRAMS = {
  postgres: { commands: ['postgres'], debian: 'postgresql', conda: 'postgresql' },
  minio: { commands: ['minio'], conda: 'minio-server' },
  nginx: { commands: ['nginx'], debian: 'nginx-light' },
  pgbouncer: { commands: ['pgbouncer'], debian: 'pgbouncer' },
  openssl: { commands: ['openssl'], debian: 'openssl' },
  ps: { commands: ['ps'], debian: 'procps' },
  firefox: { commands: ['firefox-esr', 'firefox'], debian: 'firefox-esr' },
};

export type Program = keyof typeof PROGRAMS;

/** Where the set-up puts a program from conda-forge. */
export const condaFolderOf = (program: Program): string => join(homedir(), '.cache/haversack', program);

// Debian keeps servers in sbin, which is on root's PATH only, and Postgres in a folder for each version.
const MORE_FOLDERS = ['/usr/sbin', '/usr/local/sbin', '/Applications/Firefox.app/Contents/MacOS'];
const POSTGRES_VERSIONS = '/usr/lib/postgresql';

const postgresFolders = (): string[] =>
  (existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(POSTGRES_VERSIONS, version, 'bin'));

const variableOf = (program: Program): string => `${program.toUpperCase()}_PATH`;

/** A variable such as `NGINX_PATH`, then the PATH. */
export function findProgram(program: Program): string | undefined {
  const chosen = process.env[variableOf(program)];
  if (chosen) {
    if (!existsSync(chosen))
      throw new Error(`${variableOf(program)} is "${chosen}", and no such file exists.`);
    return chosen;
  }
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...MORE_FOLDERS,
    ...postgresFolders(),
    join(condaFolderOf(program), 'bin'),
  ];
  return PROGRAMS[program].commands
    .flatMap((command) => folders.map((folder) => join(folder, command)))
    .find((path) => existsSync(path));
}

export function requireProgram(program: Program): string {
  const path = findProgram(program);
  if (path) return path;
  const known = PROGRAMS[program];
  const source = 'debian' in known ? `Debian's ${known.debian}` : `conda-forge's ${known.conda}`;
  throw new Error(
    `${program} was not found. Install it (${source}, for one), or set ${variableOf(program)}.`,
  );
}
