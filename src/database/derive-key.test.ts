import { scryptSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { deriveKey } from './derive-key.ts';

const native = (password, salt, { dkLen, ...cost }) =>
  scryptSync(password, salt, dkLen, { ...cost, maxmem: 2 ** 26 });

test('a native scrypt gives the key that the one in JavaScript does, which shows its progress and lets timers run', async () => {
  const shares = [];
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  const key = await deriveKey('Zoe\u0308', 'app/ann', { onProgress: (done) => shares.push(done) });
  clearInterval(timer);
  expect(await deriveKey('Zoë', 'app/ann', { scrypt: native })).toEqual(key);
  expect([shares.length, shares.at(-1), ticks > 0]).toEqual([101, 1, true]);
});

test('a native scrypt that ignores a cost is refused', async () => {
  const careless = (password, salt, { N, dkLen }) => scryptSync(password, salt, dkLen, { N });
  await expect(deriveKey('secret', 'app/ann', { scrypt: careless })).rejects.toThrow(/wrong result/);
});
