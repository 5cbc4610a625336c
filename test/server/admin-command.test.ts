import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  everythingOn,
  eventually,
  names,
  scratchDirectory,
  serversOnPostgres,
  share,
} from '../engine/devices.ts';
import { addPhoto, filesUnder, plain } from '../engine/photos.ts';
import { runCommand } from './command.ts';

const startCloud = serversOnPostgres();

async function start() {
  const files = scratchDirectory();
  const cloud = await startCloud({ files });
  const [ann, bob] = [
    await cloud.device('ann', plain),
    await cloud.device('bob', { ...plain, sync: { auto: true } }),
  ];
  const space = await share(ann, bob);
  await addPhoto(ann, 'rex', new TextEncoder().encode('a picture'));
  await ann.pets.insertMany(
    [
      { id: 'tom', name: 'Tom' },
      { id: 'kit', name: 'Kit' },
    ],
    { space },
  );
  await ann.sync();
  await ann.pets.delete('kit');
  await ann.sync();
  await bob.sync();
  const admin = (...args) =>
    runCommand(['admin', ...args], { DATABASE_URL: cloud.database, HAVERSACK_FILES: files }).ended;
  return { cloud, files, bob, space, admin };
}

test('lists spaces, and exports a user with their files', async () => {
  const { space, admin } = await start();
  const out = join(scratchDirectory(), 'exports', 'ann');
  const [listed, printed] = await Promise.all([
    admin('list', '--user', 'bob'),
    admin('export', 'ann'),
    admin('export', 'ann', '--out', out),
  ]);
  expect(JSON.parse(listed.stdout)).toMatchObject({ id: space, name: 'Home', role: 'editor' });
  const exported = JSON.parse(printed.stdout);
  expect(JSON.parse(readFileSync(join(out, 'export.json'), 'utf8'))).toEqual(exported);
  expect(readFileSync(join(out, exported.spaces[0].records[0].record.photo.id), 'utf8')).toBe('a picture');
  expect(await admin('export', 'bob', '--out', out)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('does not exist yet'),
  });
});

test('each destructive command has a dry run that changes nothing and gives the same report', async () => {
  const { cloud, files, bob, space, admin } = await start();
  expect(await admin('erase', 'ann')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--delete-shared-spaces'),
  });
  for (const [args, report] of [
    [['prune', '--older-than-days', '0'], { tombstones: 1 }],
    [['delete', space], { records: 1, files: 0 }],
    [['erase', 'ann'], { records: 1, files: 1 }],
  ]) {
    const before = await everythingOn(cloud, ['haversack_rates']);
    const planned = await admin(...args, '--dry-run');
    expect([JSON.parse(planned.stdout), await everythingOn(cloud, ['haversack_rates'])]).toMatchObject([
      report,
      before,
    ]);
    expect(await admin(...args)).toEqual({ code: 0, stdout: planned.stdout, stderr: '' });
  }
  expect(filesUnder(files)).toEqual([]);
  await eventually(async () => expect(await names(bob.pets)).toEqual([]));
});

test('a database that no server has used is refused, and not set up', async () => {
  const { cloud, admin } = await start();
  const directory = scratchDirectory();
  const refusals = await Promise.all([
    admin('erase', 'ann', '--database', directory),
    admin('erase', 'ann', '--database-schema', 'other'),
    admin('prune', '--older-than-days', 'ninety'),
  ]);
  expect(
    refusals.map(({ code, stderr }) => [code, /no database|No sync server|number of days/.exec(stderr)?.[0]]),
  ).toEqual([
    [1, 'no database'],
    [1, 'No sync server'],
    [1, 'number of days'],
  ]);
  expect([
    readdirSync(directory),
    await cloud.query(`select 1 from pg_namespace where nspname = 'other'`),
  ]).toEqual([[], []]);
});
