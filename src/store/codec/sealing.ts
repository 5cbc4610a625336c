import type { CollectionDefinition } from '../../schema/collection.ts';
import { lessUnknown } from '../../schema/container.ts';
import { fileFieldsIn } from '../../schema/file-field.ts';
import { type Fields, has, isPlainObject, own, sameValue, Sealed, setOwn } from '../../schema/values.ts';
import { type FieldKeys, keyIdOf, MissingKey } from './field-keys.ts';

/** A space's keys. Undefined in an app that has no `getFieldKey`. */
export type Keys = FieldKeys | undefined;

export function sealedIn(fields: Fields): string[] {
  return Object.keys(fields).filter((field) => fields[field] instanceof Sealed);
}

function contains(whole: unknown, part: unknown): boolean {
  if (sameValue(whole, part)) return whole !== undefined;
  if (typeof whole === 'string') return typeof part === 'string' && part !== '' && whole.includes(part);
  return (
    (Array.isArray(whole) || isPlainObject(whole)) &&
    Object.values(whole).some((inner) => contains(inner, part))
  );
}

/** Decides which of a collection's fields are secret, and opens and seals them. */
export class Sealing {
  /** By field: the earliest schema version under which this device saw it encrypted. */
  remembered: Readonly<Record<string, number>> = {};
  /** Whether the collection has a file, so that its encrypted fields say which they hold. */
  readonly marksFiles: boolean;
  private readonly name: string;
  private readonly definition: CollectionDefinition;
  private readonly version: number;

  constructor(name: string, definition: CollectionDefinition, version: number) {
    this.name = name;
    this.definition = definition;
    this.version = version;
    this.marksFiles = fileFieldsIn(definition.schema).length > 0;
  }

  /** Accepting plain text in an encrypted field would let the server, which has no key, write to it. */
  untrustedIn(fields: Fields, schemaVersion: number): string[] {
    const { encrypted, encryptedSince = {} } = this.definition;
    const current = schemaVersion >= this.version;
    const since = { ...this.remembered, ...encryptedSince };
    const secret = current ? encrypted : Object.keys(since).filter((field) => since[field]! <= schemaVersion);
    return secret.filter((field) => has(fields, field) && !(fields[field] instanceof Sealed));
  }

  /** Decrypts in place, and names the fields. `unknown` is about those that the app does not know. */
  open(id: string, fields: Fields, keys: Keys, unknown: 'needed' | 'if-possible' | 'never'): string[] {
    const opened: string[] = [];
    for (const field of sealedIn(fields)) {
      if (unknown === 'never' && !this.knows(field)) continue;
      const sealed = fields[field] as Sealed;
      try {
        if (!keys) throw this.noKeys(id, field, sealed);
        setOwn(fields, field, keys.open(sealed, [this.name, id, field]));
        opened.push(field);
      } catch (error) {
        if (unknown === 'needed' || this.knows(field)) throw error;
      }
    }
    return opened;
  }

  /** A field that stayed sealed opens only under the key of the space that it came from. */
  checkOpened(id: string, fields: Fields): void {
    const [field] = sealedIn(fields);
    if (field !== undefined) throw this.noKeys(id, field, fields[field] as Sealed);
  }

  /**
   * The fields of a copy to seal besides those in `encrypted`. What was sealed stays so, unless a later schema
   * version has made it a plain field. So does what a migration leaves behind outside the schema, if it may be a secret.
   */
  secretsOf(opened: readonly string[], before: Fields, after: Fields, schemaVersion: number): string[] {
    const { encrypted } = this.definition;
    const secrets = opened.filter((field) => schemaVersion >= this.version || !this.knows(field));
    if (before === after) return secrets;
    const mayBeSecret = (field: string): boolean =>
      (opened.length > 0 && !sameValue(own(before, field), after[field])) ||
      encrypted.some((other) => contains(own(after, other), after[field]));
    return [...secrets, ...Object.keys(after).filter((field) => !this.knows(field) && mayBeSecret(field))];
  }

  /** Only a top-level field can be sealed. A secret that a migration leaves deeper, under a key that the schema does not know, is dropped. */
  lessStraySecrets(migrated: Fields, before: Fields, opened: readonly string[]): Fields {
    const { schema, encrypted } = this.definition;
    const isSecret = (_path: string, _strict: boolean, value: unknown): boolean =>
      opened.some((field) => contains(value, before[field]));
    const clean = { ...migrated };
    for (const field of opened.length > 0 ? Object.keys(schema.shape) : []) {
      if (
        !encrypted.includes(field) &&
        !sameValue(own(migrated, field), own(before, field)) &&
        has(migrated, field)
      )
        clean[field] = lessUnknown(schema.shape[field], migrated[field], isSecret);
    }
    return clean;
  }

  /** The secrets that stay sealed in a view too. A plain field must be there for queries to see. */
  hiddenOf(secrets: readonly string[]): string[] {
    return secrets.filter((field) => !this.knows(field) || this.definition.encrypted.includes(field));
  }

  /** The same object if there is nothing to seal. */
  seal(id: string, fields: Fields, secrets: readonly string[], keys: Keys): Fields {
    let sealed = fields;
    for (const field of new Set([...this.definition.encrypted, ...secrets])) {
      const value = own(fields, field);
      if (value === undefined || value instanceof Sealed) continue;
      if (!keys) throw this.noKeys(id, field);
      if (sealed === fields) sealed = { ...fields };
      setOwn(sealed, field, keys.seal(value, [this.name, id, field], this.marksFiles));
    }
    return sealed;
  }

  knows(field: string): boolean {
    return has(this.definition.schema.shape, field);
  }

  private noKeys(id: string, field: string, sealed?: Sealed): MissingKey {
    const message = `Field "${field}" of "${this.name}" record "${id}" is encrypted, and getFieldKey gave no key that fits. Nothing was changed.`;
    return new MissingKey(sealed ? keyIdOf(sealed) : '', message);
  }
}
