import { type ReactElement, useReducer } from 'react';
import type { Database } from '../database/database.ts';
import { useSyncStatus } from '../react/use-sync.ts';
import type { SyncEngine } from '../sync/engine.ts';
import { Button } from '../ui/atoms/button.tsx';
import { ListItem } from '../ui/molecules/list-item.tsx';
import { ToggleRow } from '../ui/molecules/toggle-row.tsx';
import { ListSection } from '../ui/organisms/list-section.tsx';
import { isOffline, setOffline } from './facts/offline-switch.ts';

export function SyncPanel({ db, engine }: { db: Database; engine: SyncEngine }): ReactElement {
  const { state, pending, pendingFiles, lastSyncedAt, error } = useSyncStatus(db);
  const [, renderAgain] = useReducer((count: number) => count + 1, 0);
  // A failure shows in the status.
  const sync = (): void => void db.sync.now().catch(() => {});
  const offline = isOffline(engine);
  const facts = [
    `${pending} unsent`,
    pendingFiles > 0 && `${pendingFiles} ${pendingFiles === 1 ? 'file' : 'files'} to upload`,
    lastSyncedAt ? `synced at ${lastSyncedAt.toLocaleTimeString()}` : 'never synced',
    !offline && error?.message,
  ];
  return (
    <ListSection>
      <ListItem
        title={`Sync: ${state}`}
        description={facts.filter(Boolean).join(' · ')}
        right={
          <Button size="sm" variant="outline" disabled={offline} onPress={sync}>
            Sync now
          </Button>
        }
      />
      <ToggleRow
        label="Go offline"
        checked={offline}
        onCheckedChange={(checked) => {
          setOffline(engine, checked);
          renderAgain();
          if (state !== 'paused' && engine.endpoint.options.auto !== false) sync();
        }}
      />
    </ListSection>
  );
}
