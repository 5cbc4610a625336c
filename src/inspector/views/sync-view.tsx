import type { ReactElement } from 'react';
import type { Database } from '../../database/database.ts';
import { useSpaces, useSyncStatus } from '../../react/use-sync.ts';
import type { Store } from '../../store/commit/store.ts';
import { listUnsent } from '../../store/overview.ts';
import type { SyncEngine } from '../../sync/engine.ts';
import { Badge } from '../../ui/atoms/badge.tsx';
import { ListItem } from '../../ui/molecules/list-item.tsx';
import { Rows, Stack } from '../parts.tsx';
import { SyncPanel } from '../sync-panel.tsx';
import { useStoreFacts } from '../use-store-facts.ts';
import { FilesView } from './files-view.tsx';

export function SyncView({
  db,
  store,
  engine,
}: {
  db: Database;
  store: Store;
  engine: SyncEngine;
}): ReactElement {
  const { pending } = useSyncStatus(db);
  const spaces = useSpaces(db);
  const nameOf = (space: string): string => spaces.data.find(({ id }) => id === space)?.name ?? space;
  return (
    <Stack>
      <SyncPanel db={db} engine={engine} />
      <Rows
        title="Unsent changes"
        result={useStoreFacts(store, listUnsent)}
        total={pending}
        empty="The server has every change."
      >
        {({ collection, id, space, change, inConflict }) => (
          <ListItem
            key={`${space}/${collection}/${id}`}
            title={id}
            description={`${collection} · ${nameOf(space)}`}
            truncate
            right={
              <Badge variant="flat" colorScheme={inConflict ? 'error' : 'neutral'}>
                {inConflict ? 'in conflict' : change}
              </Badge>
            }
          />
        )}
      </Rows>
      {store.files ? <FilesView store={store} /> : null}
      <Rows title="Shared spaces" result={spaces} empty="This user is in no shared space.">
        {({ id, name, role, members, frozen }) => (
          <ListItem
            key={id}
            title={name}
            description={`${members.map(({ userId }) => userId).join(', ')} · ${id}`}
            right={<Badge variant="flat">{frozen ? `${role}, frozen` : role}</Badge>}
          />
        )}
      </Rows>
    </Stack>
  );
}
