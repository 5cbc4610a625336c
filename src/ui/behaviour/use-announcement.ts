import { useEffect } from 'react';
import { AccessibilityInfo, Platform } from 'react-native';

/** Has a device's screen reader say `message` when it appears or changes. On the web, use a live region's role. */
export function useAnnouncement(message: string | undefined): void {
  useEffect(() => {
    if (message && Platform.OS !== 'web') AccessibilityInfo.announceForAccessibility(message);
  }, [message]);
}
