import type { z } from 'zod';
import type { HaversackError } from '../errors.ts';

export type PreferenceResult<T> =
  | { readonly success: true; readonly data: T; readonly error?: undefined }
  | { readonly success: false; readonly data?: undefined; readonly error: HaversackError };

/** `{ group: { name: { key: 'stored.name', type: z.string() } } }` */
export type PreferenceDefinitions = Record<string, Record<string, { key: string; type: z.ZodType }>>;

/** One value in its store. */
export interface PreferenceCell<Value, Input> {
  read(): PreferenceResult<Value | null>;
  /** As `read`, but the same object for as long as the stored text is the same. */
  snapshot(): PreferenceResult<Value | null>;
  write(value: Input): PreferenceResult<Value>;
  remove(): PreferenceResult<undefined>;
  exists(): boolean;
  subscribe(onChange: () => void): () => void;
}

/** An entry of `STORAGE_KEYS`. */
export interface PreferenceKey<Value, Input = Value> {
  /** The name under which the value is stored. */
  readonly key: string;
  /** For Haversack's own use: it lets a hook reach the store without a provider. */
  readonly cell: PreferenceCell<Value, Input>;
}

export interface PreferencesOptions {
  /** Separates stores. Default: `haversack`, or `haversack-encrypted` with an `encryptionKey`. */
  readonly id?: string | undefined;
  /** Up to 32 bytes of text, for MMKV's AES-256. Browsers and Node throw `unsupported`. */
  readonly encryptionKey?: string | undefined;
  /** Node only. Default: `.data`. */
  readonly directory?: string | undefined;
}

export interface Preferences<Definitions extends PreferenceDefinitions> {
  readonly STORAGE_KEYS: {
    readonly [Group in keyof Definitions]: {
      readonly [Name in keyof Definitions[Group]]: PreferenceKey<
        z.output<Definitions[Group][Name]['type']>,
        z.input<Definitions[Group][Name]['type']>
      >;
    };
  };
  /** `data` is null when nothing is stored. */
  getItem<Value, Input>(this: void, key: PreferenceKey<Value, Input>): PreferenceResult<Value | null>;
  setItem<Value, Input>(
    this: void,
    key: PreferenceKey<Value, Input>,
    value: NoInfer<Input>,
  ): PreferenceResult<Value>;
  removeItem<Value, Input>(this: void, key: PreferenceKey<Value, Input>): PreferenceResult<undefined>;
  /** Removes the keys that were declared here, and tells every listener. */
  clear(this: void): PreferenceResult<undefined>;
  hasItem<Value, Input>(this: void, key: PreferenceKey<Value, Input>): boolean;
  /** Hears each change, from other tabs too; null means removed. Returns its remover. */
  addListener<Value, Input>(
    this: void,
    key: PreferenceKey<Value, Input>,
    listener: (value: Value | null) => void,
  ): () => void;
}
