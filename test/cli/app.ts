import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchDirectory } from '../engine/devices.ts';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
export const MANIFEST = {
  name: 'app',
  main: 'expo-router/entry',
  dependencies: { expo: '~57.0.0', zod: '^4.2.0' },
};

/** An Expo app's folder. An object becomes JSON. */
export function createApp(files = {}, directory = scratchDirectory()) {
  const app = {
    directory,
    read: (file) => readFileSync(join(directory, file), 'utf8'),
    json: (file) => JSON.parse(app.read(file)),
    write(file, content) {
      mkdirSync(dirname(join(directory, file)), { recursive: true });
      const isText = typeof content === 'string' || Buffer.isBuffer(content);
      writeFileSync(join(directory, file), isText ? content : `${JSON.stringify(content, null, 2)}\n`);
    },
    /** Every file's bytes. */
    snapshot() {
      const entries = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) =>
        entry.isFile(),
      );
      const paths = entries.map((entry) => join(entry.parentPath, entry.name));
      return Object.fromEntries(
        paths.map((path) => [relative(directory, path), readFileSync(path, 'latin1')]),
      );
    },
    /** Runs the built command. */
    async run(args, env = {}, kit = REPOSITORY) {
      const child = spawn(process.execPath, [join(kit, 'dist/cli/main.js'), ...args.split(' ')], {
        cwd: directory,
        env,
        stdio: ['ignore', 'pipe', 'pipe'],
      });
      let output = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
      const [code] = await once(child, 'close');
      return { code, output };
    },
    init: () => app.run('init --yes --no-install'),
  };
  for (const [file, content] of Object.entries({ 'package.json': MANIFEST, ...files }))
    app.write(file, content);
  return app;
}
