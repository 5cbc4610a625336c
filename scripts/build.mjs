// Builds dist/: the prebundled browser worker first, since the source imports it, then the library.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './build-worker.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { cwd: root, stdio: 'inherit' });

// An incremental build leaves the output of deleted sources, which must not be packed.
for (const output of readdirSync(join(root, 'dist'), { recursive: true })) {
  const stem = /^(.*?)\.(?:c?js|d\.c?ts)$/.exec(output)?.[1];
  const hasSource = ['ts', 'tsx', 'cts'].some((ending) => existsSync(join(root, 'src', `${stem}.${ending}`)));
  if (stem && !hasSource) rmSync(join(root, 'dist', output));
}
