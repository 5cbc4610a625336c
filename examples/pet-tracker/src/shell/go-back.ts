import { router } from 'expo-router';
import type { Href } from 'expo-router';

/** After a reload or a link, there is no screen to go back to. */
export function goBack(otherwise: Href = '/'): void {
  if (router.canGoBack()) router.back();
  else router.replace(otherwise);
}
