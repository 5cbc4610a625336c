import { type ReactElement, useState } from 'react';
import type { Database } from '../../database/database.ts';
import type { SetAsideRecord } from '../../database/set-aside.ts';
import { ConflictResolver } from '../../forms/conflict-resolver.tsx';
import { DatabaseProvider } from '../../react/database-provider.tsx';
import { NO_ITEMS, useLive } from '../../react/use-live.ts';
import { useConflicts, useRejections } from '../../react/use-sync.ts';
import { Badge } from '../../ui/atoms/badge.tsx';
import { Button } from '../../ui/atoms/button.tsx';
import { Text } from '../../ui/atoms/text.tsx';
import { ListItem } from '../../ui/molecules/list-item.tsx';
import { Dialog } from '../../ui/organisms/dialog.tsx';
import { summaryOf, textOf } from '../facts/record-text.ts';
import { Problem, Rows, Stack } from '../parts.tsx';
import { useAttempt } from '../use-attempt.ts';

export function ProblemsView({ db }: { db: Database }): ReactElement {
  const [conflicts, rejections] = [useConflicts(db), useRejections(db)];
  const setAside = useLive<SetAsideRecord[]>(db.setAside.watch, db, NO_ITEMS);
  const [opened, open] = useState<string>();
  const { attempt, problem } = useAttempt();
  const close = (): void => open(undefined);
  const conflict = conflicts.data.find(({ id }) => id === opened);
  const rejection = rejections.data.find(({ id }) => id === opened);
  const openFirst = [...conflicts.data].reverse().sort((a, b) => +a.resolved - +b.resolved);

  return (
    <Stack>
      <Rows
        title="Conflicts"
        result={{ ...conflicts, data: openFirst }}
        empty="No record was changed on two devices at once."
      >
        {({ id, collection, recordId, mine, theirs, resolved, at }) => (
          <ListItem
            key={id}
            title={summaryOf(mine ?? theirs ?? { id: recordId }).title}
            description={`${collection} · ${at.toLocaleString()}`}
            right={
              <Badge variant="flat" colorScheme={resolved ? 'neutral' : 'error'}>
                {resolved ? 'resolved' : 'open'}
              </Badge>
            }
            onPress={() => open(id)}
          />
        )}
      </Rows>
      <Rows title="Rejections" result={rejections} empty="The server has refused nothing.">
        {({ id, collection, recordId, record, code, message }) => (
          <ListItem
            key={id}
            title={summaryOf(record ?? { id: recordId }).title}
            description={`${collection} · ${message}`}
            right={
              <Badge variant="flat" colorScheme="error">
                {code}
              </Badge>
            }
            onPress={() => open(id)}
          />
        )}
      </Rows>
      <Rows title="Set aside" result={setAside} empty="Every record fits the schema.">
        {({ collection, recordId, reason }, index) => (
          <ListItem key={index} title={recordId} description={`${collection} · ${reason}`} />
        )}
      </Rows>

      {conflict ? (
        <Dialog
          open
          onOpenChange={close}
          title="Conflict"
          description={`${conflict.collection} · ${conflict.recordId}`}
        >
          <DatabaseProvider db={db}>
            <ConflictResolver conflict={conflict} onResolved={close} />
          </DatabaseProvider>
        </Dialog>
      ) : null}
      {rejection ? (
        <Dialog
          open
          onOpenChange={close}
          title="Rejected change"
          description={rejection.message}
          actions={
            <>
              <Button
                variant="destructive"
                onPress={() => attempt(() => db.rejections.discard(rejection.id))}
              >
                Discard for good
              </Button>
              <Button onPress={() => attempt(() => db.rejections.retry(rejection.id))}>Try again</Button>
            </>
          }
        >
          <Problem message={problem} />
          <Text size="sm" selectable>
            {rejection.record ? textOf(rejection.record) : `The delete of ${rejection.recordId}`}
          </Text>
        </Dialog>
      ) : null}
    </Stack>
  );
}
