// Runs in Node and on Hermes, which must print the same. Search is left out: Hermes 0.12 has no \p{} in a pattern that is built as it runs.
import { z } from 'zod';
import { csvItems } from '../../src/database/csv/csv-items.ts';
import { JsonCursor } from '../../src/database/import/json-cursor.ts';
import { jsonItems } from '../../src/database/import/json-items.ts';
import { readText } from '../../src/database/import/read-text.ts';
import { mergeFields } from '../../src/merge/merge-fields.ts';
import { commitScript } from '../../src/platform/expo/script.ts';
import { Random } from '../../src/platform/random.ts';
import { DEFAULT_LIMITS } from '../../src/protocol/limits.ts';
import { collection } from '../../src/schema/collection.ts';
import { decodeFields, encodeFields } from '../../src/schema/encoding.ts';
import { ruleTreeOf } from '../../src/schema/merge-rules.ts';
import { Validator } from '../../src/schema/validator.ts';
import { Packer } from '../../src/store/codec/packer.ts';
import { collationKey } from '../../src/store/records/collation.ts';

const Pet = z.object({
  name: z.string().min(1),
  weight: z.number().optional(),
  born: z.date().optional(),
  notes: z.string().default(''),
});

async function recordsOf(items) {
  const records = [];
  for await (const item of items) records.push(item.read());
  return records;
}

function failureOf(work) {
  try {
    return work();
  } catch (error) {
    return [error.name, error.code, error.issues.map(({ path }) => path)];
  }
}

function merged() {
  const schema = z.object({
    name: z.string(),
    meals: z.number(),
    tags: z.array(z.string()),
    steps: z.array(z.string()),
    notes: z.string(),
  });
  const rules = ruleTreeOf(
    collection(schema, { merge: { meals: 'counter', tags: 'set', steps: 'list', notes: 'text' } }),
  );
  return mergeFields(
    { name: 'Rex', meals: 1, tags: ['a'], steps: ['x', 'y'], notes: 'one\ntwo\nthree' },
    { name: 'King', meals: 2, tags: ['a', 'b'], steps: ['y', 'x'], notes: 'ONE\ntwo\nthree' },
    { name: 'Duke', meals: 2, tags: ['c'], steps: ['x', 'y', 'z'], notes: 'one\ntwo\nTHREE' },
    { rules, schema },
  );
}

export async function results() {
  const fields = { name: '~Zoë 😀', weight: -0, dates: [new Date(-1e14), new Date(0), new Date(3e14)] };
  const text = encodeFields(fields, 64);
  const validator = new Validator('pets', Pet);
  const packer = new Packer(new Random({ fillRandom: (bytes) => bytes.fill(7) }), new Uint8Array(32).fill(1));
  const packed = packer.pack(text.repeat(100));
  const wrapped = '{"state":{"pets":[{"id":1234567890123456789,"name":"Rex"}]}}';
  const csv = Uint8Array.from('Pets\nName;Weight;Born\nZo\xeb;1.234,5;31/01/2020 10:00 UTC\n', (letter) =>
    letter.charCodeAt(0),
  );
  return {
    encoded: [text, encodeFields(decodeFields(text), 64)],
    validated: [
      validator.created('a', { name: 'Rex' }),
      failureOf(() => validator.created('a', { name: '' })),
    ],
    sealed: [Array.from(packed), packer.unpack(packed) === text.repeat(100)],
    merged: merged(),
    collated: ['Dog 10', 'dog 9', 'Éclair', 'Zoë'].map(collationKey),
    json: await recordsOf(jsonItems(new JsonCursor(readText(wrapped), DEFAULT_LIMITS), Pet, 'state.pets')),
    csv: await recordsOf(csvItems(readText(csv, { mayBeWestern: true }), 1, Pet, DEFAULT_LIMITS, {})),
    script: commitScript({
      statements: [{ sql: 'SELECT ?, ?, ?', runs: [["it's", -1.5, Uint8Array.of(1)]] }],
    }),
  };
}
