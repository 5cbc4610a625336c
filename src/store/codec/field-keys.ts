import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { strFromU8, strToU8 } from 'fflate';
import { HaversackError, messageOf } from '../../errors.ts';
import type { Random } from '../../platform/random.ts';
import { fileName, FILES_MARK, idsIn } from '../../protocol/files.ts';
import { decodeValue, encodeValue } from '../../schema/encoding.ts';
import { Sealed } from '../../schema/values.ts';
import { checkKey, decrypt, encrypt } from './cipher.ts';

type Keys = Uint8Array | readonly Uint8Array[] | null | undefined;

/** Gives a space's key, or a list whose first key encrypts and all of which decrypt. */
export type GetFieldKey = (spaceId: string) => Keys | Promise<Keys>;

/** The collection, record id and field that a ciphertext belongs to, and opens nowhere else. */
type Place = readonly [collection: string, id: string, field: string];

const SEAL_VERSION = '1';

export function keyId(key: Uint8Array): string {
  return bytesToHex(hmac(sha256, key, strToU8('haversack key id'))).slice(0, 16);
}

/** A field needs a key that is not at hand. */
export class MissingKey extends HaversackError {
  /** Empty if any key would do. */
  readonly keyId: string;

  constructor(id: string, message: string, cause?: unknown) {
    super('wrong-key', message, { cause });
    this.keyId = id;
  }
}

export function keyIdOf(sealed: Sealed): string {
  return sealed.text.split('.', 2)[1] ?? '';
}

/** One space's keys. A sealed field reads `1.<key id>.<base64 of nonce and ciphertext>`. */
export class FieldKeys {
  private readonly space: string;
  private readonly keys: Map<string, Uint8Array>;
  private readonly random: Random;
  private readonly failure: unknown;

  private constructor(space: string, keys: Uint8Array[], random: Random, failure?: unknown) {
    this.space = space;
    this.keys = new Map(keys.map((key) => [keyId(key), key]));
    this.random = random;
    this.failure = failure;
  }

  /** A missing key is an error only once a field needs it, so ciphertext can sync before its key is known. */
  static async load(getFieldKey: GetFieldKey, space: string, random: Random): Promise<FieldKeys> {
    let given: Keys;
    try {
      given = await getFieldKey(space);
    } catch (failure) {
      return new FieldKeys(space, [], random, failure);
    }
    const list: unknown[] = Array.isArray(given) ? given : given == null ? [] : [given];
    return new FieldKeys(
      space,
      list.map((key) => checkKey(key, 'A key from getFieldKey')),
      random,
    );
  }

  /** With an empty id: whether there is any key. */
  has(id: string): boolean {
    return id === '' ? this.keys.size > 0 : this.keys.has(id);
  }

  /** The server cannot read the value, so the names of its files follow it. With `marksFiles`, also that there are none. */
  seal(value: unknown, place: Place, marksFiles = false): Sealed {
    const [current] = this.keys;
    if (!current) throw this.missing('', place);
    const text = encodeValue(value);
    const bytes = encrypt(current[1], strToU8(text), this.random, strToU8(JSON.stringify(place)));
    const names = idsIn(text).map((id) => `-${fileName(id, true)}`);
    const files = marksFiles || names.length > 0 ? FILES_MARK + names.join('') : '';
    return new Sealed(`${SEAL_VERSION}.${current[0]}.${base64.encode(bytes)}${files}`);
  }

  open(sealed: Sealed, place: Place): unknown {
    const [version, id = '', bytes = ''] = sealed.text.split('.');
    const key = this.keys.get(id);
    if (version === SEAL_VERSION && id !== '' && !key) throw this.missing(id, place);
    try {
      return decodeValue(strFromU8(decrypt(key!, base64.decode(bytes), strToU8(JSON.stringify(place)))));
    } catch (cause) {
      const message = `Encrypted field "${place[2]}" of record "${place[1]}" was altered, or copied from elsewhere.`;
      throw new HaversackError('corrupt', message, { cause });
    }
  }

  private missing(key: string, [collection, id, field]: Place): HaversackError {
    const why = this.failure === undefined ? '' : ` It threw: ${messageOf(this.failure)}`;
    const message =
      `getFieldKey gave no key that fits field "${field}" of "${collection}" record "${id}" in space "${this.space}". ` +
      `Return that space's key, with any older ones after it. Nothing was changed.${why}`;
    return new MissingKey(key, message, this.failure);
  }
}
