import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.mjs';
import { root } from '../../scripts/run.mjs';
import { scratchDirectory } from '../engine/devices.ts';

test('the README’s quick start syncs a record', async () => {
  const cwd = scratchDirectory();
  const { name, code } = examplesOf(join(root, 'README.md')).find(
    (example) => example.name === 'quick-start.mjs',
  );
  writeFileSync(join(cwd, name), code);
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  expect(await promisify(execFile)(process.execPath, [name], { cwd })).toEqual({
    stdout: 'Buddy\n',
    stderr: '',
  });
}, 120_000);

test('every link between pages leads to a file and a heading', () => {
  const docs = readdirSync(join(root, 'docs'), { recursive: true }).map((name) => join('docs', name));
  const pages = ['README.md', 'examples/pet-tracker/README.md', ...docs].filter((name) =>
    name.endsWith('.md'),
  );
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-');
  const anchors = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, heading]) => slug(heading));
  const links = pages.flatMap((page) =>
    [...readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)/g)].map(
      ([, path, anchor]) => {
        const file = path ? join(root, dirname(page), path) : join(root, page);
        return { page, path, anchor, works: existsSync(file) && (!anchor || anchors(file).includes(anchor)) };
      },
    ),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(links.filter(({ works }) => !works)).toEqual([]);
});
