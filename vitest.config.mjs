import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Vite would pick graphql's ES build for our source, while Node gives Yoga the CommonJS one.
const resolve = { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] };

// These take minutes each, so they have their own command: `npm test -- long`.
const LONG = [
  'test/server/memory.test.ts',
  'test/released/large-server.test.ts',
  'test/platform/firefox.browser.test.ts',
];

// *.test.ts runs in Node. *.browser.test.ts drives a browser. *.native.test.tsx belongs to Jest.
export default defineConfig({
  test: {
    // Vitest would leave one core idle, which on a small CI machine is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        resolve,
        test: {
          name: 'node',
          include: ['{src,test,examples/*/{src,server,test}}/**/*.test.ts'],
          exclude: ['**/node_modules/**', '**/*.browser.test.ts', '**/*.native.test.ts', ...LONG],
          testTimeout: 60_000,
          hookTimeout: 120_000,
        },
      },
      {
        resolve,
        test: {
          name: 'browser',
          include: ['{src,test,examples/*/test}/**/*.browser.test.ts'],
          exclude: ['**/node_modules/**', ...LONG],
          testTimeout: 120_000,
          hookTimeout: 400_000,
        },
      },
      {
        resolve,
        test: {
          name: 'long',
          include: [...LONG, 'test/ui/axe.browser.test.ts'],
          env: { EVERY_THEME: '1' },
          testTimeout: 120_000,
          hookTimeout: 400_000,
        },
      },
    ],
  },
});
