import { AccessibilityInfo, Platform, type View } from 'react-native';
import { enabledItems } from './keys.ts';

/** Moves keyboard focus to a view or, on a device, the screen reader's. For a group, give the role of its items. */
export function focusView(view: View | null, itemRole?: string): void {
  if (!view) return;
  if (Platform.OS !== 'web') return AccessibilityInfo.sendAccessibilityEvent(view, 'focus');
  const element = view as unknown as HTMLElement;
  (itemRole ? enabledItems(element, itemRole).find((item) => item.tabIndex === 0) : element)?.focus();
}
