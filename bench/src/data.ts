export interface Dog {
  id: string;
  ownerId: string;
  name: string;
  breed: string;
  weight: number;
  updatedAt: number;
  notes: string;
}

const BREEDS = ['beagle', 'collie', 'labrador', 'poodle', 'terrier'];

/** From 50,000 records up each owner has 100, so that a live query's result is the same size at any scale. */
export function ownersOf(total: number): number {
  return Math.max(500, total / 100);
}

/** Record `i` of `total`: the same in every process, and about 300 bytes as JSON. */
export function dog(i: number, total: number): Dog {
  let state = Math.imul(i + 1, 0x9e3779b1);
  const next = (): number => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), 1 | state);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return (t ^ (t >>> 14)) >>> 0;
  };
  const hex = [0, 0, 0, 0].map(() => next().toString(16).padStart(8, '0')).join('');
  return {
    id: `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20)}`,
    ownerId: `owner-${i % ownersOf(total)}`,
    name: `Dog ${i}`,
    breed: BREEDS[next() % 5]!,
    weight: (1000 + (next() % 60_000)) / 1000,
    updatedAt: 1_700_000_000_000 + i,
    notes: `${hex} `.repeat(4),
  };
}

export function dogs(total: number): Dog[] {
  return Array.from({ length: total }, (_, i) => dog(i, total));
}

/** 1,000 ids from all over the collection. */
export function scatteredIds(total: number, offset: number): string[] {
  return Array.from({ length: 1000 }, (_, i) => dog((i * 7919 + offset) % total, total).id);
}

/** The right answer to the range query that starts at `low`. */
export function lightestFrom(low: number, total: number): number[] {
  const weights: number[] = [];
  for (let i = 0; i < total; i++) {
    const { weight } = dog(i, total);
    if (weight >= low && weight < low + 10) weights.push(weight);
  }
  return weights.sort((a, b) => a - b).slice(0, 50);
}
