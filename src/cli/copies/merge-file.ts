import { diff3Merge } from 'node-diff3';

export function hasConflictMarks(text: string): boolean {
  return /^<{7} /m.test(text) && /^>{7} /m.test(text);
}

/** Both sides' changes to `original`, by line. Where they overlap, both stand between git's marks. */
export function mergeFile(original: string, yours: string, upstream: string): string {
  return diff3Merge(yours.split('\n'), original.split('\n'), upstream.split('\n'), {
    excludeFalseConflicts: true,
  })
    .flatMap(
      ({ ok, conflict }) =>
        ok ?? ['<<<<<<< yours', ...conflict!.a, '=======', ...conflict!.b, '>>>>>>> haversack'],
    )
    .join('\n');
}
