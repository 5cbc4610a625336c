import { Dimensions, PixelRatio } from 'react-native';

function scale(size: number, factor: number, reach: number): number {
  // A window reports 0 before its first layout.
  const clamped = factor > 0 ? Math.min(1 + reach, Math.max(1 - reach, factor)) : 1;
  return clamped === 1 ? size : PixelRatio.roundToNearestPixel(size * clamped);
}

/** Scales a horizontal size from a window 390 wide, by at most 15% either way. */
export function hs(size: number): number {
  return scale(size, Dimensions.get('window').width / 390, 0.15);
}

/** Scales a vertical size from a window 844 high, by at most 15% either way. */
export function vs(size: number): number {
  return scale(size, Dimensions.get('window').height / 844, 0.15);
}

/** Scales a font size from a window 390 wide, by at most 8% either way. */
export function rf(size: number): number {
  return scale(size, Dimensions.get('window').width / 390, 0.08);
}
