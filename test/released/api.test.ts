import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/run.mjs';
import { apiChanges } from './api-changes.ts';
import { releasedFolder, unpackRelease } from './build.ts';

const read = (folder, file) => readFileSync(join(folder, file), 'utf8');
let released, report;
beforeAll(async () => {
  released = await releasedFolder();
  report = read(released, 'api-report.md');
}, 400_000);

test('api-report.md only adds to the released one', () => {
  expect(apiChanges(report, read(root, 'api-report.md'))).toEqual([]);
});

test.each([
  [', deriveKey,', ',', ['deriveKey of haversack is no longer exported']],
  ['  readonly recordId: string;\n', '', ['AuditEntry.recordId is gone or has changed']],
  ["'corrupt' | ", '', ['ErrorCode has changed']],
  ['interface SyncOptions {', 'interface SyncOptions {\n  must: 1;', ['SyncOptions.must is newly required']],
  ['interface SyncOptions {', 'interface SyncOptions {\n  may?: 1;', []],
  ["'corrupt' | ", "'corrupt' | 'novel' | ", []],
  ['function Toast({ title,', 'function Toast({ title: heading,', []],
  ['testID, }: ToastProps)', 'testID, }: BadgeProps)', ['Toast has changed']],
])('that check, with %j changed to %j, finds %j', (from, to, changes) => {
  expect(report).toContain(from);
  expect(apiChanges(report, report.replace(from, to))).toEqual(changes);
});

test('every flag and variable of the released command is still there', () => {
  const settingsOf = (folder) =>
    ['init', 'add', 'update', 'doctor', 'serve', 'token'].flatMap((command) => {
      const help = execFileSync(process.execPath, [join(folder, 'dist/cli/main.js'), command, '--help'], {
        encoding: 'utf8',
      });
      return help
        .match(/(?<=\s)--?[a-zA-Z][\w-]*|(?<=env:\s+)\w+/g)
        .map((setting) => `${command} ${setting}`);
    });
  expect(settingsOf(root)).toEqual(expect.arrayContaining(settingsOf(released)));
});

test('without the released commit in its history, a clone is told how to get it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'haversack-shallow-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync('git', ['init', '--quiet'], { cwd: folder, stdio: 'pipe' });
  await expect(unpackRelease(folder, folder)).rejects.toThrow('git fetch --unshallow');
});
