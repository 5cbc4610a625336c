import { defineConfig } from 'vitest/config';

// *.test.ts runs in Node. *.browser.test.ts drives Chromium. *.native.test.tsx belongs to Jest.
export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'node',
          include: ['{src,test,examples/*/{src,server,test}}/**/*.test.ts'],
          exclude: ['**/node_modules/**', '**/*.browser.test.ts', '**/*.native.test.ts'],
          testTimeout: 60_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: {
          name: 'browser',
          include: ['{src,test,examples/*/test}/**/*.browser.test.ts'],
          testTimeout: 120_000,
          hookTimeout: 400_000,
        },
      },
    ],
  },
});
