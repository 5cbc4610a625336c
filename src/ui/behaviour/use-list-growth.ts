import { useLayoutEffect } from 'react';
import { InteractionManager, Platform } from 'react-native';

/** A frame's worth of milliseconds. */
const DEADLINE = 16;

/**
 * On the web, has a FlatList mount the rows beyond its first ones by a timer, as it does in Safari. It would wait for
 * an idle callback, and after some keys Chromium gives none until something else draws a frame.
 */
export function useListGrowth(): void {
  useLayoutEffect(() => {
    if (Platform.OS === 'web') InteractionManager.setDeadline(DEADLINE);
  }, []);
}
