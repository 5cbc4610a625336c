import { hostGlobals } from '../host-globals.ts';
import type { Platform } from '../platform.ts';
import { connect } from './connect.ts';
import { browserKeyStore } from './key-store.ts';

export const webPlatform: Platform = {
  ...hostGlobals,
  connect,
  keyStore: () => browserKeyStore,
  onWake(listener) {
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener('online', () => listener('online'), { signal });
    addEventListener('offline', () => listener('offline'), { signal });
    globalThis.document?.addEventListener(
      'visibilitychange',
      () => document.hidden || listener('foreground'),
      { signal },
    );
    return () => listening.abort();
  },
  webSocket: async () => WebSocket,
  fillRandom: (bytes) => void crypto.getRandomValues(bytes as Uint8Array<ArrayBuffer>),
};
