import type { Theme } from '../../tokens/index.ts';
import type { Shape } from '../props/vocabulary.ts';

export function shapeRadius({ buttonShape, metrics }: Theme, shape: Shape = buttonShape): number {
  return shape === 'pill' ? metrics.borderRadius.full : metrics.borderRadius.md;
}
