import type { AriaAttributes, DOMAttributes, HTMLAttributes } from 'react';
import { Platform } from 'react-native';

type WebProps = DOMAttributes<HTMLElement> &
  Pick<HTMLAttributes<HTMLElement>, 'role' | 'tabIndex' | 'dir'> &
  AriaAttributes;

/** Props that React Native Web passes to the DOM, and that React Native neither has nor types. */
export function onWeb(props: WebProps): object | undefined {
  return Platform.OS === 'web' ? props : undefined;
}
