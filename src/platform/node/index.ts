import { randomFillSync } from 'node:crypto';
import { hostGlobals } from '../host-globals.ts';
import type { Platform } from '../platform.ts';
import { connect } from './connect.ts';
import { fileKeyStore } from './key-store.ts';

export const nodePlatform: Platform = {
  ...hostGlobals,
  connect,
  keyStore: fileKeyStore,
  // Node has no signal for connectivity; backoff and the interval stand in for it.
  onWake: () => () => {},
  webSocket: async () => (await import('ws')).WebSocket,
  fillRandom: (bytes) => void randomFillSync(bytes),
};
