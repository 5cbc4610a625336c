import { useCallback, useEffect, useMemo, useState } from 'react';
import { DraftKeeper } from './draft-keeper.ts';
import type { RecordDraft } from './record-draft.ts';

interface KeptDraft {
  restored: boolean;
  /** Brings the kept copy up to date after a change that is not typing, such as a save. */
  keep(this: void): void;
  discard(this: void): void;
}

/** Restores a form's unsaved typing once its record has been looked for, and keeps it from then on. */
export function useKeptDraft(
  owner: string | undefined,
  omitted: readonly string[],
  draft: RecordDraft,
  ready: boolean,
): KeptDraft {
  const omittedKey = JSON.stringify(omitted);
  const keeper = useMemo(
    () =>
      owner === undefined ? undefined : new DraftKeeper(owner, draft, JSON.parse(omittedKey) as string[]),
    [owner, draft, omittedKey],
  );
  const [restoredInto, setRestoredInto] = useState<RecordDraft>();

  const keep = useCallback(() => {
    keeper?.update();
    if (keeper && !draft.hasChanges()) setRestoredInto((into) => (into === draft ? undefined : into));
  }, [keeper, draft]);

  useEffect(() => {
    if (!keeper || !ready) return;
    if (keeper.restore()) setRestoredInto(draft);
    keep();
    const stops = [draft.subscribe(keep), keeper.guard()];
    return () => {
      for (const stop of stops) stop?.();
      // A copy outlasts the screen, and its file belongs with the rest of the typing.
      for (const { done } of draft.adds.running) void done.then(() => draft.replaced || keeper.update());
    };
  }, [keeper, draft, keep, ready]);

  return { restored: restoredInto === draft, keep, discard: () => keeper?.discard() };
}
