import type { FontWeight } from '../tokens/index.ts';
import type { StylePlugin } from './style-plugin.ts';

const namedWeights: Record<string, FontWeight> = {
  normal: '400',
  regular: '400',
  medium: '500',
  semibold: '600',
  bold: '700',
};

/** Swaps each font weight for the font file that has it, for fonts loaded as one family a weight. */
export function fontFamilyPlugin(
  families: Partial<Record<FontWeight | `${1 | 2 | 3 | 8 | 9}00`, string>>,
): StylePlugin {
  return {
    name: 'font-family',
    onParsedStyle(_key, style, { theme }) {
      const weight = String(style.fontWeight);
      const fontFamily = families[namedWeights[weight] ?? (weight as FontWeight)];
      if (!fontFamily || style.fontFamily === theme.typography.family.mono) return style;
      // The file is already bold. Asking for bold as well makes Android fall back to the system font.
      return { ...style, fontFamily, fontWeight: 'normal' };
    },
  };
}
