import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { z } from 'zod';
import { file } from '../../src/index.node.ts';
import { eventually, schemaWith } from './devices.ts';

export const MB = 1_000_000;
export const KEY = new Uint8Array(32).fill(7);

/** Bytes that differ throughout, and are the same for the same seed. */
export const noise = (length, seed = 'a') =>
  new Uint8Array(createHash('shake256', { outputLength: length }).update(seed).digest());
/** Compares large files without printing them. */
export const digest = (bytes) => `${bytes.length} ${createHash('sha1').update(bytes).digest('hex')}`;

export function photoSchema(fileOptions = {}, options = {}) {
  const shape = { name: z.string(), photo: file(fileOptions).optional(), album: z.array(file()).optional() };
  return schemaWith(shape, options);
}
export const plain = { schema: photoSchema() };
export const sealed = { schema: photoSchema({}, { encrypted: ['photo'] }), getFieldKey: () => KEY };

export async function addPhoto({ db, pets }, id, bytes, options = {}) {
  const photo = await db.files.add(bytes, { name: 'roof.jpg', type: 'image/jpeg' });
  await pets.upsert({ id, name: id, photo }, options);
  return photo;
}

export const photoOf = async ({ db, pets }, id) => digest(await db.files.read((await pets.get(id)).photo));

export function filesUnder(directory) {
  return readdirSync(directory, { recursive: true })
    .map((name) => join(directory, name))
    .filter((path) => statSync(path).isFile())
    .sort();
}

export const onDevice = ({ directory }) => filesUnder(directory).filter((path) => /\.files\//.test(path));

export function flipByte(path, at = 5) {
  const bytes = readFileSync(path);
  bytes[at] ^= 1;
  writeFileSync(path, bytes);
}

export const until = (holds) => eventually(() => expect(holds()).toBeTruthy());

/** Every status that a file has had. */
export function followFile({ db }, photo) {
  const seen = [];
  db.files.watch(photo, (status) => seen.push(status));
  return { seen, last: () => seen.at(-1) ?? {}, states: () => [...new Set(seen.map(({ state }) => state))] };
}

/** Sweeps the server twice, as if the grace period lay between. */
export async function outlastGrace(cloud) {
  await cloud.collectFiles();
  await cloud.query('update haversack_files set unused_since = 0 where unused_since is not null');
  return cloud.collectFiles();
}

/** The same on a device that was opened with `BRIEF`. */
export async function cleanTwice({ db }) {
  const first = (await db.cleanUp()).files;
  await new Promise((go) => setTimeout(go, 3));
  return first + (await db.cleanUp()).files;
}
export const BRIEF = { maxOfflineDays: 1e-8 };
