// Bundles the SQLite worker and its wasm into one string, so that apps need no bundler set-up for either.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const folder = new URL('../src/platform/web/', import.meta.url);
const wasm = readFileSync(createRequire(import.meta.url).resolve('@sqlite.org/sqlite-wasm/sqlite3.wasm'));

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL('worker/main.ts', folder))],
  bundle: true,
  minify: true,
  write: false,
  format: 'iife',
  target: 'es2022',
  define: {
    SQLITE_WASM: JSON.stringify(gzipSync(wasm, { level: 9 }).toString('base64')),
    // The library builds the wasm's address from this even when it is handed the bytes. Nothing is fetched.
    'import.meta.url': '"file:///"',
  },
});

const target = new URL('worker-source.generated.ts', folder);
const source = `// Written by scripts/build-worker.mjs.\nexport const workerSource: string = ${JSON.stringify(outputFiles[0].text)};\n`;
if (!existsSync(target) || readFileSync(target, 'utf8') !== source) writeFileSync(target, source);
