import { getRandomValues } from 'expo-crypto';
import { hostGlobals } from '../host-globals.ts';
import type { HostPlatform } from '../platform.ts';
import { connect } from './connect.ts';
import { secureKeyStore } from './key-store.ts';
import { onWake } from './on-wake.ts';
import { remove } from './remove.ts';
import { closableSocket } from './web-socket.ts';

export const expoPlatform: HostPlatform = {
  ...hostGlobals,
  connect,
  remove,
  keyStore: () => secureKeyStore,
  onWake,
  webSocket: async () => closableSocket(),
  fillRandom: (bytes) => void getRandomValues(bytes),
};
