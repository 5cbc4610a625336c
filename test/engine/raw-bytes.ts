import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Every file in the directory. Another process reads them, since closing a file here would drop SQLite's locks on it. */
export function bytesOnDisk(directory) {
  const files = readdirSync(directory, { withFileTypes: true }).filter((entry) => entry.isFile());
  const script = `for (const file of process.argv.slice(1)) process.stdout.write(require('fs').readFileSync(file))`;
  const args = ['-e', script, ...files.map(({ name }) => join(directory, name))];
  return execFileSync(process.execPath, args, { maxBuffer: 2 ** 28 }).toString('latin1');
}
