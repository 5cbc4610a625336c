import { useEffect, type RefObject } from 'react';
import { Platform } from 'react-native';

/** Scrolls a focused field back into view when a browser's keyboard shrinks the page. Devices do this themselves. */
export function useKeptInView(field: RefObject<unknown>, focused: boolean): void {
  useEffect(() => {
    if (Platform.OS !== 'web' || !focused) return;
    const viewport = window.visualViewport ?? window;
    const reveal = (): void => (field.current as HTMLElement | null)?.scrollIntoView({ block: 'nearest' });
    viewport.addEventListener('resize', reveal);
    return () => viewport.removeEventListener('resize', reveal);
  }, [field, focused]);
}
