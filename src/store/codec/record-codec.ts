import { HaversackError, messageOf } from '../../errors.ts';
import type { RecordLimits } from '../../protocol/limits.ts';
import { keylessValidator } from '../../schema/check-copy.ts';
import type { CollectionDefinition } from '../../schema/collection.ts';
import { withComputedDefaults, withGapsFilled } from '../../schema/defaults.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { decodeFields, encodeFields, encodeValue } from '../../schema/encoding.ts';
import { checkRecordSize } from '../../schema/input-size.ts';
import { migrate, stepsAfter } from '../../schema/migrate.ts';
import { Validator } from '../../schema/validator.ts';
import { copyValue, type Fields, has, own, sameValue, Sealed, without } from '../../schema/values.ts';
import type { Reading } from '../../schema/write-back.ts';
import { type Content, type Copy, plainContent, type Written } from './copy.ts';
import { MissingKey } from './field-keys.ts';
import { type Keys, Sealing } from './sealing.ts';

export interface CodecContext {
  readonly schema: Schema;
  readonly limits: RecordLimits;
}

/** A copy with its secrets open, at this app's schema version. */
export interface Opened extends Reading<Fields> {
  /** The fields to seal besides those in `encrypted`. */
  readonly secrets: readonly string[];
}

/** A copy that is not a delete. A row also has a view. */
export type LiveCopy = Copy & { readonly text: string } & Partial<Content>;

export interface Admission {
  /** The record as the app saw it until now. Its computed defaults carry over. */
  readonly previous?: string | null | undefined;
  /** It was written on this device, or accepted before, so plain text in it is the user's own. */
  readonly trusted?: boolean;
}

interface Unpacked {
  readonly stored: Fields;
  readonly secrets: string[];
  /** `stored` is not just the copy's own fields, opened. */
  readonly altered: boolean;
  /** The copy has, in plain text, what this app encrypts. */
  readonly exposed: boolean;
}

export function isWrongKey(error: unknown): boolean {
  return error instanceof HaversackError && error.code === 'wrong-key';
}

/** For a `catch` after work that may wait for a key. */
export function unlessWrongKey(error: unknown): undefined {
  if (!isWrongKey(error)) throw error;
  return undefined;
}

export function isLive<T extends Copy>(copy: T | null | undefined): copy is T & { text: string } {
  return !!copy && copy.text !== null;
}

/**
 * The only way between one collection's stored copies and the app.
 *
 * - In: `admit` keeps a copy as it came, and derives the app's view of it. `write` stores an edit.
 * - Out: `read` opens a copy of any age for an edit or a merge. `show` decodes a view for a query.
 */
export class RecordCodec {
  readonly name: string;
  readonly definition: CollectionDefinition;
  readonly validator: Validator;
  readonly sealing: Sealing;
  /** Whether the schema has encrypted fields. */
  readonly sealed: boolean;
  private readonly context: CodecContext;

  constructor(name: string, definition: CollectionDefinition, context: CodecContext) {
    this.name = name;
    this.definition = definition;
    this.validator = new Validator(name, definition.schema);
    this.sealing = new Sealing(name, definition, context.schema.version);
    this.sealed = definition.encrypted.length > 0;
    this.context = context;
  }

  get schemaVersion(): number {
    return this.context.schema.version;
  }

  /** Like `derive`, but a copy that does not fit is set aside. */
  admit(id: string, copy: Copy, keys: Keys, admission?: Admission): Content {
    try {
      return this.derive(id, copy, keys, admission);
    } catch (error) {
      return { ...plainContent(copy), aside: messageOf(error) };
    }
  }

  /** Throws if the copy does not fit the schema. One that needs a key is kept, and waits. */
  derive(id: string, copy: Copy, keys: Keys, { previous, trusted = false }: Admission = {}): Content {
    const { version } = this.context.schema;
    if (!isLive(copy)) return plainContent(copy);
    if (copy.schema > version) throw new Error(`It was written for schema version ${copy.schema}.`);
    try {
      const { stored, secrets, altered, exposed } = this.unpack(id, copy, keys, trusted);
      const opened = { stored, seen: this.viewOf(id, stored, previous, keys), secrets };
      // The one change that is made to a copy: this device does not keep a secret in plain text.
      if (exposed) return { ...plainContent(copy), ...this.encode(id, opened, keys), schema: version };
      if (opened.seen === stored && !altered) return plainContent(copy);
      return { ...plainContent(copy), ...this.encodeView(id, opened, keys) };
    } catch (error) {
      if (!(error instanceof MissingKey)) throw error;
      return { ...this.deriveKeyless(id, copy, error, previous), needs: `key ${error.keyId}` };
    }
  }

  /** Refuses what is past a limit or would not come back exactly. */
  write(id: string, opened: Opened, keys: Keys): Written {
    const written = this.encode(id, opened, keys);
    checkRecordSize(written.text, this.context.limits, `"${this.name}" record "${id}"`);
    return written;
  }

  /** A copy that fails the schema is seen as it is stored. */
  read(id: string, copy: LiveCopy, keys: Keys): Opened {
    const { stored, secrets, altered } = this.unpack(id, copy, keys, true);
    if (copy.aside === null && copy.view !== undefined && (copy.needs === null || copy.needs === 'upload')) {
      if (copy.view !== null) return { stored, seen: this.show(id, copy.view, keys, 'if-possible'), secrets };
      if (!altered) return { stored, seen: stored, secrets };
    }
    try {
      return { stored, seen: this.viewOf(id, stored, copy.view, keys), secrets };
    } catch {
      return { stored, seen: stored, secrets };
    }
  }

  /** Without `keys`, encrypted fields stay sealed. So do those that the app does not know: it could pass them on as plain text. */
  show(id: string, view: string, keys: Keys, unknown: 'never' | 'if-possible' = 'never'): Fields {
    const fields = this.parse(id, view);
    if (keys) this.sealing.open(id, fields, keys, unknown);
    return fields;
  }

  /** What the app may be given of an opened copy, for the same reason. */
  forApp({ seen, secrets }: Opened): Fields {
    const unknown = secrets.filter((field) => !this.sealing.knows(field));
    return unknown.length > 0 ? without(seen, unknown) : seen;
  }

  /** For fields that no single copy had, such as a merge's. Throws if they fail the schema. */
  opened(id: string, stored: Fields, secrets: readonly string[], previous: Fields): Opened {
    const filled = withComputedDefaults(this.definition.schema, stored, previous);
    return { stored, seen: this.validator.view(id, filled), secrets };
  }

  /** The encrypted fields in which a copy from elsewhere has plain text. */
  untrustedIn(copy: LiveCopy): string[] {
    try {
      return this.sealed ? this.sealing.untrustedIn(decodeFields(copy.text), copy.schema) : [];
    } catch {
      return [];
    }
  }

  /** A copy from elsewhere, without those fields. */
  trustedPart(copy: LiveCopy): LiveCopy {
    const untrusted = this.untrustedIn(copy);
    return untrusted.length > 0
      ? { ...copy, text: encodeValue(without(decodeFields(copy.text), untrusted)) }
      : copy;
  }

  migrates({ schema }: Copy): boolean {
    return stepsAfter(this.context.schema, this.name, schema).length > 0;
  }

  /** The schema version of a copy's fields once they are read. A migration that is added later can still follow it. */
  versionRead({ schema }: Copy): number {
    return stepsAfter(this.context.schema, this.name, schema).pop()?.[0] ?? schema;
  }

  /** Whether opening the text takes keys. */
  locks(text: string | null): boolean {
    return this.sealed || !!text?.includes('"~x');
  }

  /**
   * A row's copy and base with the defaults that its view had, as of the schema version of that view. A migration
   * may count on those, though no copy holds them.
   */
  asSeenAt(
    version: number,
    id: string,
    copy: LiveCopy & { view: string },
    base: Copy | null,
    keys: Keys,
  ): [Copy, Copy | null] {
    const open = ({ text, schema }: LiveCopy): [Fields, string[]] => {
      const fields = this.parse(id, text);
      const opened = this.sealing.open(id, fields, keys, 'needed');
      return [migrate({ ...this.context.schema, version }, this.name, id, fields, schema), opened];
    };
    const [seen, secrets] = open({ ...copy, text: copy.view, schema: version });
    const [stored] = open(copy);
    const close = (from: Copy, fields: Fields, more: string[] = []): Copy => {
      const text = encodeValue(this.sealing.seal(id, fields, [...secrets, ...more], keys));
      return { text, version: from.version, schema: version };
    };
    const filled = close(copy, withGapsFilled(stored, seen));
    if (!isLive(base)) return [filled, base];
    // The base takes them in too, so that a merge does not take them for an edit.
    const [before, more] = open(base);
    return [filled, close(base, { ...without(seen, Object.keys(stored)), ...before }, more)];
  }

  private unpack(id: string, copy: LiveCopy, keys: Keys, trusted: boolean): Unpacked {
    const { schema } = this.context;
    const fields = this.parse(id, copy.text);
    const migrates = this.migrates(copy);
    if (!migrates && !this.locks(copy.text))
      return { stored: fields, secrets: [], altered: false, exposed: false };

    const [untrusted] = trusted ? [] : this.sealing.untrustedIn(fields, copy.schema);
    if (untrusted !== undefined)
      throw new HaversackError(
        'validation',
        `Field "${untrusted}" should be encrypted, but arrived as plain text.`,
      );
    const opened = this.sealing.open(id, fields, keys, migrates ? 'needed' : 'if-possible');
    const stored = migrates
      ? this.sealing.lessStraySecrets(
          migrate(schema, this.name, id, copyValue(fields), copy.schema),
          fields,
          opened,
        )
      : fields;
    const wasSealed = (field: string): boolean =>
      migrates ? opened.some((other) => sameValue(fields[other], stored[field])) : opened.includes(field);
    return {
      stored,
      secrets: this.sealing.secretsOf(opened, fields, stored, copy.schema),
      altered: migrates || this.sealing.hiddenOf(opened).length < opened.length,
      exposed: this.definition.encrypted.some(
        (field) => own(stored, field) !== undefined && !wasSealed(field),
      ),
    };
  }

  /** Without its key a record can be checked in part and shown as locked, but not migrated or sealed. */
  private deriveKeyless(id: string, copy: LiveCopy, missing: MissingKey, previous?: string | null): Content {
    const { encrypted } = this.definition;
    const fields = this.parse(id, copy.text);
    const exposed = encrypted.some((field) => has(fields, field) && !(fields[field] instanceof Sealed));
    if (this.migrates(copy) || exposed) return { ...plainContent(copy), aside: missing.message };
    const plain = without(fields, encrypted);
    try {
      const before = previous ? without(this.parse(id, previous), encrypted) : {};
      const filled = withComputedDefaults(this.definition.schema, plain, before);
      const seen = keylessValidator(this.name, this.definition).view(id, filled);
      const sealed = without(fields, Object.keys(plain));
      return { ...plainContent(copy), view: seen === plain ? null : encodeValue({ ...seen, ...sealed }) };
    } catch (error) {
      return { ...plainContent(copy), aside: messageOf(error) };
    }
  }

  private viewOf(id: string, stored: Fields, previous: string | null | undefined, keys: Keys): Fields {
    const { schema } = this.definition;
    const seen = this.validator.view(id, stored);
    if (seen === stored || !previous || withComputedDefaults(schema, stored, seen) === stored) return seen;
    try {
      return this.validator.view(
        id,
        withComputedDefaults(schema, stored, this.show(id, previous, keys), false),
      );
    } catch {
      // The earlier values no longer fit, or cannot be opened. Fresh ones will do.
      return seen;
    }
  }

  private encode(id: string, opened: Opened, keys: Keys): Written & { text: string } {
    const { stored, seen, secrets } = opened;
    const text = this.text(id, stored, secrets, keys);
    if (seen === stored && this.sealing.hiddenOf(secrets).length === secrets.length)
      return { text, view: null, needs: null };
    return { text, ...this.encodeView(id, opened, keys) };
  }

  private encodeView(
    id: string,
    { stored, seen, secrets }: Opened,
    keys: Keys,
  ): Pick<Content, 'view' | 'needs'> {
    const unshared = withComputedDefaults(this.definition.schema, stored, seen) !== stored;
    return {
      view: this.text(id, seen, this.sealing.hiddenOf(secrets), keys),
      needs: unshared ? 'upload' : null,
    };
  }

  private text(id: string, fields: Fields, secrets: readonly string[], keys: Keys): string {
    const text = encodeFields(fields, this.context.limits.recordDepth);
    if (!this.sealed && secrets.length === 0) return text;
    return encodeValue(this.sealing.seal(id, fields, secrets, keys));
  }

  private parse(id: string, text: string): Fields {
    try {
      return decodeFields(text);
    } catch (cause) {
      const message = `"${this.name}" record "${id}" is damaged. Run db.check(), then db.repair().`;
      throw new HaversackError('corrupt', message, { cause });
    }
  }
}
