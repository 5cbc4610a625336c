import { runInThisContext } from 'node:vm';
import type * as Server from '../server/index.ts';

// Jest runs a test among React Native's globals, and cannot load the server's WebAssembly. So the server and the requests
// to it stay in Node's own context.

export const nodeGlobals = runInThisContext('globalThis') as typeof globalThis;

export async function loadServer(): Promise<typeof Server> {
  if (nodeGlobals === globalThis || process.env.JEST_WORKER_ID === undefined)
    return import('../server/index.ts');
  const require = nodeGlobals.process.getBuiltinModule('node:module').createRequire(import.meta.url);
  return require('../server/index.js') as typeof Server;
}
