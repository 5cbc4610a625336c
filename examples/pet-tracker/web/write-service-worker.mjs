// Runs after `expo export`: lists the built files for the service worker, and compresses the scripts.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const dist = fileURLToPath(new URL('../dist', import.meta.url));
const files = readdirSync(dist, { recursive: true })
  .filter(
    (file) =>
      statSync(join(dist, file)).isFile() &&
      !/^(\.|service-worker\.js$|metadata\.json$)|\.(gz|map)$/.test(file),
  )
  .sort();

const hash = createHash('sha256');
for (const file of files) {
  const content = readFileSync(join(dist, file));
  hash.update(file).update(content);
  if (file.endsWith('.js')) writeFileSync(join(dist, `${file}.gz`), gzipSync(content));
}

const build = {
  version: hash.digest('hex').slice(0, 16),
  files: files.map((file) => `/${file.replaceAll(sep, '/')}`),
};
const worker = readFileSync(new URL('service-worker.js', import.meta.url), 'utf8');
writeFileSync(join(dist, 'service-worker.js'), `const BUILD = ${JSON.stringify(build)};\n${worker}`);
