import { createHash } from 'node:crypto';

/** Seeded randomness: SHAKE256 of the seed and a counter. */
export class Dice {
  private readonly seed: string;
  private pool = Buffer.alloc(0);
  private draws = 0;

  constructor(seed: string | number) {
    this.seed = String(seed);
  }

  bytes(length: number): Buffer {
    if (this.pool.length < length) {
      const hash = createHash('shake256', { outputLength: Math.max(length, 4096) });
      this.pool = hash.update(`${this.seed}:${this.draws++}`).digest();
    }
    const drawn = this.pool.subarray(0, length);
    this.pool = this.pool.subarray(length);
    return drawn;
  }

  chance(probability: number): boolean {
    return this.bytes(4).readUInt32LE() / 2 ** 32 < probability;
  }

  /** A whole number from `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + (this.bytes(6).readUIntLE(0, 6) % (high - low + 1));
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items.length === 0 ? undefined : items[this.between(0, items.length - 1)];
  }

  weighted<Name extends string>(weights: Record<Name, number>): Name {
    const entries = Object.entries(weights) as [Name, number][];
    let left = this.between(
      1,
      entries.reduce((sum, [, weight]) => sum + weight, 0),
    );
    return entries.find(([, weight]) => (left -= weight) <= 0)![0];
  }
}
