import { addNetworkStateListener } from 'expo-network';
import { AppState } from 'react-native';
import type { WakeReason } from '../platform.ts';

export function onWake(listener: (reason: WakeReason) => void): () => void {
  let last: string | undefined;
  const network = addNetworkStateListener(({ isConnected, type, isInternetReachable }) => {
    // Android reports again whenever the signal's strength or the estimate of its speed changes.
    const state = `${isConnected} ${type} ${isInternetReachable}`;
    if (state === last) return;
    last = state;
    // Not `isInternetReachable`: a server on the local network works without the internet.
    listener(isConnected === false ? 'offline' : 'online');
  });
  const app = AppState.addEventListener('change', (state) => {
    if (state === 'active') listener('foreground');
  });
  return () => {
    network.remove();
    app.remove();
  };
}
