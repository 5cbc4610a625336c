import type { FileItem } from '../props/file-props.ts';

export type PickSource = 'files' | 'gallery' | 'camera';

export interface PickRequest {
  source: PickSource;
  types: readonly string[] | undefined;
  /** How many files there is room for. */
  room: number;
}

/** Whether `types` lets in some files of a kind, such as `image`. */
export function allowsKind(types: readonly string[] | undefined, kind: string): boolean {
  return types?.some((type) => [kind, '*'].includes(type.toLowerCase().split('/')[0]!)) ?? true;
}

export function allowsOnly(types: readonly string[] | undefined, ...kinds: string[]): boolean {
  return types?.every((type) => kinds.includes(type.toLowerCase().split('/')[0]!)) ?? false;
}

/** The id is random, since an app may keep items from an earlier launch beside the new ones. */
export function pickedItem(facts: Omit<FileItem, 'id'>): FileItem {
  return { id: `picked-${Math.random().toString(36).slice(2)}`, ...facts };
}
