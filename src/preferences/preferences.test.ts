import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { createPreferences } from './index.ts';

const keys = {
  app: {
    name: { key: 'app.name', type: z.string() },
    length: { key: 'app.length', type: z.string().transform((text) => text.length) },
    anything: { key: '../App/Anything', type: z.unknown() },
  },
};

let directory, preferences, app;
const open = (definitions = keys, options = {}) => createPreferences(definitions, { directory, ...options });

beforeEach(() => {
  directory = mkdtempSync(join(tmpdir(), 'haversack-preferences-'));
  preferences = open();
  app = preferences.STORAGE_KEYS.app;
});
afterEach(() => rmSync(directory, { recursive: true }));

function overwriteStored(text) {
  const folder = join(directory, 'haversack.preferences');
  writeFileSync(join(folder, readdirSync(folder)[0]), text);
}

test('a value is null until set, is there for the next start, and can be removed', () => {
  expect(preferences.getItem(app.name)).toEqual({ success: true, data: null });
  expect(preferences.setItem(app.name, '')).toEqual({ success: true, data: '' });
  const next = open();
  expect(next.getItem(next.STORAGE_KEYS.app.name).data).toBe('');
  expect(preferences.hasItem(app.name)).toBe(true);
  expect(preferences.removeItem(app.name).success).toBe(true);
  expect(preferences.hasItem(app.name)).toBe(false);
});

test('dates and any text come back exactly, and a type may transform', () => {
  const value = { at: [new Date(0)], text: '\0\ud83d', looksLikeADate: new Date(0).toISOString() };
  preferences.setItem(app.anything, value);
  preferences.setItem(app.length, 'four');
  expect([preferences.getItem(app.anything).data, preferences.getItem(app.length).data]).toEqual([value, 4]);
});

test('a value of the wrong type, or one that cannot be stored, is refused and the old one stays', () => {
  const cycle = { self: {} };
  cycle.self = cycle;
  preferences.setItem(app.anything, 'old');
  for (const value of [NaN, new Map(), { deep: [1n] }, cycle, new Date(NaN)]) {
    expect(preferences.setItem(app.anything, value).error.code).toBe('validation');
  }
  expect(preferences.setItem(app.name, 5).error.message).toMatch(/"app.name".*expected string/);
  expect(preferences.getItem(app.anything).data).toBe('old');
});

test.each([
  ['{"format":1,"value":', 'corrupt'],
  ['null', 'corrupt'],
  ['{"format":1,"value":5}', 'validation'],
  ['{"format":2}', 'upgrade-required'],
])('stored text %s is reported as %s, not thrown', (text, code) => {
  preferences.setItem(app.name, 'x');
  overwriteStored(text);
  expect(preferences.getItem(app.name)).toMatchObject({ success: false, error: { code } });
});

test('a raw string key is reported, not thrown', () => {
  expect(preferences.getItem('app.name').error.code).toBe('invalid-argument');
  expect(preferences.hasItem('app.name')).toBe(false);
});

test('listeners hear their own key, from any instance, until removed', () => {
  const heard = [];
  const stop = preferences.addListener(app.name, (value) => heard.push(value));
  const other = open();
  other.setItem(other.STORAGE_KEYS.app.name, 'a');
  preferences.setItem(app.length, 'b');
  stop();
  preferences.setItem(app.name, 'c');
  expect(heard).toEqual(['a']);
});

test('a listener that throws stops neither the write nor other listeners', () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const second = vi.fn();
  preferences.addListener(app.name, () => JSON.parse('{'));
  preferences.addListener(app.name, second);
  expect(preferences.setItem(app.name, 'a').success).toBe(true);
  expect(second).toHaveBeenCalledWith('a');
  expect(logged).toHaveBeenCalledOnce();
  logged.mockRestore();
});

test('clear tells every listener, and leaves keys that were declared elsewhere', () => {
  const theme = open({ theme: { name: { key: 'theme.name', type: z.string() } } });
  theme.setItem(theme.STORAGE_KEYS.theme.name, 'slate');
  preferences.setItem(app.name, 'a');
  const heard = [];
  for (const key of [app.name, app.length]) preferences.addListener(key, (value) => heard.push(value));
  expect(preferences.clear().success).toBe(true);
  expect(heard).toEqual([null, null]);
  expect(theme.getItem(theme.STORAGE_KEYS.theme.name).data).toBe('slate');
});

test('an encryption key, a repeated stored name and a bad id are refused at the start', () => {
  expect(() => open(keys, { encryptionKey: 'secret' })).toThrow(/cannot encrypt/);
  expect(() => open({ a: { b: keys.app.name, c: keys.app.name } })).toThrow(/Two preferences/);
  expect(() => open(keys, { id: '../x' })).toThrow(/preferences id/);
});
