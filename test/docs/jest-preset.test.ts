import { execFile } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.mjs';
import { createApp, MANIFEST, REPOSITORY } from '../cli/app.ts';

const MORE = `
import { collection, defineSchema, file, openDatabase } from 'haversack';
import { z } from 'zod';

const pets = collection(z.object({ name: z.string(), photo: file().optional() }), { search: ['name'] });
const schema = defineSchema({ version: 1, collections: { pets } });

test.each([1, 2])('test %i starts empty, and has CSV, files and what it stored before', async () => {
  const first = await openDatabase({ name: 'app', schema });
  await first.collections.pets.import('name\\nRex');
  const photo = await first.files.add(Uint8Array.of(7), { name: 'a.bin' });
  await first.collections.pets.updateMany({ where: {} }, { photo });
  await first.close();
  const db = await openDatabase({ name: 'app', schema });
  expect([await db.collections.pets.count({ search: 'rex' }), [...(await db.files.read(photo))]]).toEqual([1, [7]]);
  await db.close();
}, 60_000);
`;

test(
  'the documented tests pass under the preset, in an app that init has set up',
  { timeout: 400_000 },
  async () => {
    const examples = ['getting-started', 'testing'].flatMap((page) =>
      examplesOf(join(REPOSITORY, `docs/${page}.md`)),
    );
    const app = createApp({
      'package.json': { ...MANIFEST, jest: { preset: 'haversack/jest' } },
      'more.test.ts': MORE,
      ...Object.fromEntries(examples.filter(({ name }) => name).map(({ name, code }) => [name, code])),
    });
    symlinkSync(join(REPOSITORY, 'node_modules'), join(app.directory, 'node_modules'));
    await app.init();
    const jest = [join(REPOSITORY, 'node_modules/jest/bin/jest.js'), '--runInBand', '--no-watchman'];
    const { stderr } = await promisify(execFile)(process.execPath, jest, { cwd: app.directory });
    expect(stderr).toMatch(/Tests: +4 passed, 4 total/);
    expect(readdirSync(app.directory)).not.toContain('.data');
  },
);
