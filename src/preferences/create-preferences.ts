import { openBackend } from '#preferences-backend';
import { HaversackError } from '../errors.ts';
import { createCell } from './cell.ts';
import type {
  PreferenceCell,
  PreferenceDefinitions,
  PreferenceKey,
  PreferenceResult,
  Preferences,
  PreferencesOptions,
} from './types.ts';

/** Typed values that can be read before the first render: MMKV on devices, localStorage in browsers, files in Node. */
export function createPreferences<const Definitions extends PreferenceDefinitions>(
  definitions: Definitions,
  options: PreferencesOptions = {},
): Preferences<Definitions> {
  const id = options.id ?? (options.encryptionKey === undefined ? 'haversack' : 'haversack-encrypted');
  if (!/^\w[\w.-]{0,63}$/.test(id)) {
    throw invalid(`The preferences id "${id}" must be up to 64 letters, digits, dots, "-" and "_".`);
  }
  const backend = openBackend({ ...options, id });
  const cells = new Map<string, PreferenceCell<unknown, unknown>>();

  const keys = mapValues(definitions, (group, groupName) =>
    mapValues(group, (definition, name): PreferenceKey<unknown> => {
      if (typeof definition?.key !== 'string' || !definition.key || !definition.type?.safeParse) {
        throw invalid(
          `The preference ${groupName}.${name} must look like { key: 'stored.name', type: z.string() }.`,
        );
      }
      const { key, type } = definition;
      if (cells.has(key))
        throw invalid(`Two preferences are stored as "${key}". Give each a key of its own.`);
      const cell = createCell(backend, key, type);
      cells.set(key, cell);
      return { key, cell };
    }),
  );

  return {
    STORAGE_KEYS: keys as Preferences<Definitions>['STORAGE_KEYS'],
    getItem: (key) => key?.cell?.read() ?? notAKey(),
    setItem: (key, value) => key?.cell?.write(value) ?? notAKey(),
    removeItem: (key) => key?.cell?.remove() ?? notAKey(),
    hasItem: (key) => key?.cell?.exists() ?? false,
    clear() {
      const results = [...cells.values()].map((cell) => cell.remove());
      return results.find((result) => !result.success) ?? { success: true, data: undefined };
    },
    addListener(key, listener) {
      if (!key?.cell) throw notAKey().error;
      return key.cell.subscribe(() => listener(key.cell.read().data ?? null));
    },
  };
}

function mapValues<In, Out>(
  source: Record<string, In>,
  map: (value: In, name: string) => Out,
): Record<string, Out> {
  return Object.fromEntries(Object.entries(source).map(([name, value]) => [name, map(value, name)]));
}

function invalid(message: string): HaversackError {
  return new HaversackError('invalid-argument', message);
}

function notAKey(): PreferenceResult<never> {
  return { success: false, error: invalid('That is not a preference key. Pass an entry of STORAGE_KEYS.') };
}
