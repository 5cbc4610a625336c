import { HaversackError } from '../../errors.ts';
import { keylessValidator } from '../../schema/check-copy.ts';
import { sameMember } from '../../schema/container.ts';
import { type Fields, has, own, sameValue, Sealed, without } from '../../schema/values.ts';
import type { Reading } from '../../schema/write-back.ts';
import { sealedIn } from '../../store/codec/sealing.ts';
import type { Table } from '../../store/records/table.ts';
import { withPathsSet } from '../../store/write/patcher.ts';

// The fields to store for a write by the backend, which has no key. None of them is ever a secret in plain text.

function needsKey({ name }: Table, id: string, problem: string): never {
  throw new HaversackError('wrong-key', `"${name}" record "${id}": ${problem} Nothing was changed.`);
}

/** `given` without the secrets that it passes back as they are. It may touch no other. */
function lessSecrets(table: Table, id: string, given: Fields, stored: Fields): Fields {
  const { encrypted } = table.codec.definition;
  const secrets = [...new Set([...encrypted, ...sealedIn(stored), ...sealedIn(given)])];
  const touched = secrets.find((field) => has(given, field) && !sameValue(given[field], own(stored, field)));
  if (touched !== undefined)
    needsKey(table, id, `"${touched}" is encrypted, so only a device with the key can write it.`);
  return without(given, secrets);
}

export function createdFields(table: Table, id: string, input: Fields): Fields {
  const { validator, definition } = table.codec;
  const { encrypted, schema } = definition;
  const given = lessSecrets(table, id, input, {});
  try {
    // A default of an encrypted field is left for devices to fill in.
    return without(validator.created(id, given), encrypted);
  } catch (error) {
    const lacking =
      error instanceof HaversackError && error.issues.find(({ path }) => encrypted.includes(path));
    if (!lacking || !has(schema.shape, lacking.path)) throw error;
    needsKey(table, id, `it needs the encrypted field "${lacking.path}", so only a device can insert it.`);
  }
}

/** Whether the whole schema, with its rules across fields, takes the record as it is when its secrets are left out. */
function holdsWithoutSecrets({ codec }: Table, id: string, fields: Fields): boolean {
  try {
    return sameValue(without(codec.validator.view(id, fields), codec.definition.encrypted), fields);
  } catch {
    return false;
  }
}

export function patchedFields(
  table: Table,
  id: string,
  before: Reading<Fields>,
  patch: Fields,
): Reading<Fields> {
  const { definition, validator, name } = table.codec;
  const changes = lessSecrets(table, id, withPathsSet(definition, patch, before.seen), before.stored);
  const sealed = sealedIn(before.stored);
  const opaque = [...definition.encrypted, ...sealed];
  const plain = { stored: without(before.stored, opaque), seen: without(before.seen, [...opaque, 'id']) };
  const blind = definition.encrypted.some((field) => own(before.stored, field) instanceof Sealed);
  if (blind && !sameMember(definition.schema, plain.seen, { ...plain.seen, ...changes }))
    needsKey(table, id, 'it has an encrypted field, so only a device with the key can change its kind.');
  const after = (
    blind && !holdsWithoutSecrets(table, id, plain.seen) ? keylessValidator(name, definition) : validator
  ).patched(id, plain, changes);
  const secrets = without(before.stored, Object.keys(plain.stored));
  return {
    stored: { ...without(after.stored, opaque), ...secrets },
    seen: { ...without(after.seen, opaque), ...secrets, id },
  };
}
