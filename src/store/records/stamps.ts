import type { Stamps } from '../../protocol/wire.ts';

export interface UnpackedStamps {
  readonly updatedAt: number | null;
  readonly updatedBy: string | null;
  readonly createdAt: number | null;
  readonly createdBy: string | null;
}

/** A row's `stamps`, with null for what the server has not said. */
export function unpackStamps(stamps: string | null | undefined): UnpackedStamps {
  const [updatedAt = null, updatedBy = null, createdAt = updatedAt, createdBy = updatedBy] = stamps
    ? (JSON.parse(stamps) as Stamps)
    : [];
  return { updatedAt, updatedBy, createdAt, createdBy };
}
