import { useSyncExternalStore } from 'react';
import { Platform } from 'react-native';
import { countRestyles, subscribeToRestyles } from './theme-store.ts';

function useRestyleOnDevice(): void {
  useSyncExternalStore(subscribeToRestyles, countRestyles);
}

/**
 * For a component whose styles depend on its state or props. On a device Unistyles restyles views behind React, which
 * would later leave out a value that equals the one that it last sent. This renders the component again to keep
 * React's copy true. On the web it does nothing.
 */
export const useRestyle: () => void = Platform.OS === 'web' ? () => {} : useRestyleOnDevice;
