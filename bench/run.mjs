// Installs the peers, bundles the benchmark so that no TypeScript loader weighs on it, and runs it.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { ensurePostgres } from '../scripts/setup.mjs';

const here = fileURLToPath(new URL('.', import.meta.url));

if (!existsSync(`${here}node_modules/@tanstack/db`)) execSync('npm ci', { cwd: here, stdio: 'inherit' });
await ensurePostgres();
await build({
  absWorkingDir: here,
  entryPoints: ['src/main.ts', 'src/child.ts', 'src/serve.ts', 'src/relations/contestant.ts'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});
await import('./dist/main.js');
