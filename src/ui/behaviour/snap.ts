export interface Range {
  min: number;
  max: number;
  step: number;
}

/** The nearest value that is a whole number of steps from `min`, or `max` itself. */
export function snap(value: number, { min, max, step }: Range): number {
  if (value >= max) return max;
  // Rounding to 12 digits drops the error of sums such as 0.1 + 0.2.
  const stepped = Number((min + Math.round((value - min) / step) * step).toPrecision(12));
  return Math.min(max, Math.max(min, Math.abs(stepped) < step * 1e-9 ? 0 : stepped));
}

/** How far `value` lies from `min` to `max`, from 0 to 1. */
export function share(value: number, min: number, max: number): number {
  return Math.min(1, Math.max(0, (value - min) / (max - min) || 0));
}
