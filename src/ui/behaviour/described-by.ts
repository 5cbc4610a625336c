import { Platform } from 'react-native';

/** Ties a description to a control whose name would otherwise hide it: by id on the web, as a hint on devices. */
export function describedBy(
  description: string | undefined,
  id: string,
  pressable: object,
): object | undefined {
  if (!description) return undefined;
  const [prop, own] = Platform.OS === 'web' ? ['aria-describedby', id] : ['accessibilityHint', description];
  return { [prop]: [own, (pressable as Record<string, unknown>)[prop]].filter(Boolean).join(' ') };
}
