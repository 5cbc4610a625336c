import { Platform } from 'react-native';
import type { Theme } from '../tokens/index.ts';
import { hs, rf, vs } from './responsive.ts';

const platformFonts = Platform.select<Record<string, string>>({
  web: {
    system:
      '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Noto Sans", Helvetica, Arial, sans-serif',
    serif: 'Charter, "Iowan Old Style", Georgia, "Noto Serif", serif',
    monospace: 'ui-monospace, Menlo, Consolas, "Noto Sans Mono", monospace',
  },
  ios: { system: 'System', serif: 'Charter', monospace: 'Menlo' },
  default: { system: 'sans-serif', serif: 'serif', monospace: 'monospace' },
});

function mapValues<K extends string, V>(group: Record<K, V>, map: (value: V) => V): Record<K, V> {
  return Object.fromEntries(Object.entries<V>(group).map(([key, value]) => [key, map(value)])) as Record<
    K,
    V
  >;
}

/** Fits a theme's base values to this window, text size and platform. */
export function resolveTheme(theme: Theme, textScale: number): Theme {
  const { metrics, typography } = theme;
  return {
    ...theme,
    metrics: {
      ...metrics,
      spacing: mapValues(metrics.spacing, hs),
      spacingV: mapValues(metrics.spacingV, vs),
      fontSize: mapValues(metrics.fontSize, (size) => rf(size) * textScale),
    },
    typography: {
      ...typography,
      family: mapValues(typography.family, (name) => platformFonts[name] ?? name),
    },
  };
}
