import type { Theme } from '../../tokens/index.ts';

interface Outline {
  outline: string;
  outlineOffset: number;
}

/** An outline, because unlike a shadow it survives forced colours. Draw it inside where a parent would clip it. */
export function focusRing(theme: Theme, side: 'outside' | 'inside' = 'outside'): Outline {
  const width = theme.border.medium;
  return {
    outline: `${width}px solid ${theme.colors.border.focus}`,
    outlineOffset: side === 'inside' ? -width : 2,
  };
}
