import { act, renderHook } from '@testing-library/react-native';
import * as mmkv from 'react-native-mmkv';
import { z } from 'zod';
import { createPreferences } from '../preferences/index.ts';
import { useStorage, useStorageBoolean } from './use-storage.ts';

jest.mock('react-native-mmkv', () => ({
  createMMKV: jest.fn(jest.requireActual('react-native-mmkv').createMMKV),
}));

const keys = {
  app: { tags: { key: 'tags', type: z.array(z.string()) }, muted: { key: 'muted', type: z.boolean() } },
};
const { STORAGE_KEYS, setItem, hasItem, clear } = createPreferences(keys);
const { tags, muted } = STORAGE_KEYS.app;

beforeEach(() => void clear());

test('the stored value is there on the first render, and keeps its identity', () => {
  setItem(tags, ['a']);
  const renders = [];
  const { rerender } = renderHook(() => renders.push(useStorage(tags)));
  rerender();
  expect(renders[0]).toMatchObject({ value: ['a'], loading: false, error: null });
  expect(renders[1].value).toBe(renders[0].value);
});

test('follows writes made elsewhere, and null removes', () => {
  const { result } = renderHook(() => useStorage(tags));
  act(() => void setItem(tags, ['b']));
  expect(result.current.value).toEqual(['b']);
  act(() => result.current.setValue(null));
  expect([result.current.value, hasItem(tags)]).toEqual([null, false]);
});

test('a default is stored only when asked, and does not undo a removal', () => {
  renderHook(() => useStorage(tags, { defaultValue: ['x'] }));
  expect(hasItem(tags)).toBe(false);
  const { result } = renderHook(() => useStorage(tags, { defaultValue: ['x'], initializeWithDefault: true }));
  expect(hasItem(tags)).toBe(true);
  act(() => result.current.removeValue());
  expect([result.current.value, hasItem(tags)]).toEqual([['x'], false]);
});

test('a refused write shows as an error until the next good one', () => {
  const { result } = renderHook(() => useStorage(tags));
  act(() => result.current.setValue(5));
  expect(result.current.error.code).toBe('validation');
  act(() => result.current.setValue([]));
  expect(result.current.error).toBeNull();
});

test('two toggles in one event cancel out', () => {
  const { result } = renderHook(() => useStorageBoolean(muted));
  act(() => [1, 2].forEach(result.current.toggle));
  expect(result.current.value).toBe(false);
  act(() => result.current.toggle());
  expect(result.current.value).toBe(true);
});

test('MMKV gets the encryption key, and never a wrong or an overlong one', () => {
  createPreferences(keys, { id: 'vault', encryptionKey: 'right' });
  expect(mmkv.createMMKV).toHaveBeenLastCalledWith({
    id: 'vault',
    encryptionKey: 'right',
    encryptionType: 'AES-256',
  });
  expect(() => createPreferences(keys, { id: 'vault', encryptionKey: 'wrong' })).toThrow(/with another/);
  expect(() => createPreferences(keys, { id: 'vault' })).toThrow(/with another/);
  expect(() => createPreferences(keys, { encryptionKey: 'é'.repeat(17) })).toThrow(/32 bytes/);
});
