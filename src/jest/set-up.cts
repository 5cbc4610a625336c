/* eslint-disable @typescript-eslint/no-require-imports */
import fs = require('node:fs');
import os = require('node:os');
import path = require('node:path');

declare function beforeEach(hook: () => void): void;
declare function afterAll(hook: () => void): void;

// Each test starts on an empty device.
const root = path.join(os.tmpdir(), `haversack-jest-${process.pid}-${Math.random().toString(36).slice(2)}`);
let tests = 0;
const nextDevice = (): void => void (process.env.HAVERSACK_TEST_DIRECTORY = path.join(root, String(tests++)));
nextDevice();
beforeEach(nextDevice);
afterAll(() => {
  try {
    fs.rmSync(root, { recursive: true, force: true });
  } catch {
    // Windows removes no database that a test has left open.
  }
});
