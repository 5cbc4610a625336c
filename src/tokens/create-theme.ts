import type { Theme } from './theme.ts';

type DeepPartial<T> = T extends readonly unknown[]
  ? T
  : T extends object
    ? { [K in keyof T]?: DeepPartial<T[K]> }
    : T;

export type ThemeOverrides = DeepPartial<Theme>;

/** Returns `base` with `overrides` merged in at every depth. Lists, such as gradients, are replaced whole. */
export function createTheme(base: Theme, overrides: ThemeOverrides = {}): Theme {
  if (!isGroup(base) || !isGroup(base.colors)) {
    throw new TypeError('createTheme takes one theme as its base, such as themes.slate.light.');
  }
  return merge(base, overrides, 'theme') as Theme;
}

function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function merge(base: unknown, override: unknown, path: string): unknown {
  if (!isGroup(base)) return override ?? base;
  const changes = override ?? {};
  if (!isGroup(changes)) {
    throw new TypeError(
      `${path} is a group of tokens. Override it with an object of: ${Object.keys(base).join(', ')}.`,
    );
  }
  const keys = Object.keys({ ...base, ...changes });
  return Object.fromEntries(keys.map((key) => [key, merge(base[key], changes[key], `${path}.${key}`)]));
}
