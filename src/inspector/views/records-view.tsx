import { type ReactElement, useState } from 'react';
import type { Collection } from '../../database/collection.ts';
import type { Database } from '../../database/database.ts';
import { messageOf } from '../../errors.ts';
import { useCount } from '../../react/use-aggregate.ts';
import { useQuery } from '../../react/use-query.ts';
import type { RecordSync } from '../../schema/include-types.ts';
import type { Fields } from '../../schema/values.ts';
import { Badge } from '../../ui/atoms/badge.tsx';
import { Button } from '../../ui/atoms/button.tsx';
import { Chip } from '../../ui/atoms/chip.tsx';
import { Alert } from '../../ui/molecules/alert.tsx';
import { Field } from '../../ui/molecules/field.tsx';
import { ListItem } from '../../ui/molecules/list-item.tsx';
import { objectIn, summaryOf } from '../facts/record-text.ts';
import { JsonInput, Problem, Rows, Stack, Wrap } from '../parts.tsx';
import { useAttempt } from '../use-attempt.ts';
import { MOST_ROWS } from '../use-store-facts.ts';
import { type Edited, RecordEditor } from './record-editor.tsx';

type Listed = Fields & { id: string; _sync: RecordSync };

export function RecordsView({ db }: { db: Database }): ReactElement {
  const names = Object.keys(db.collections);
  const [chosen, choose] = useState(names[0]);
  const collection = db.collections[chosen ?? ''];
  return (
    <Stack>
      <Wrap>
        {names.map((name) => (
          <Chip
            key={name}
            colorScheme={name === chosen ? 'primary' : 'neutral'}
            selected={name === chosen}
            onSelectedChange={() => choose(name)}
          >
            {name}
          </Chip>
        ))}
      </Wrap>
      {collection ? <CollectionView key={chosen} db={db} collection={collection} /> : null}
    </Stack>
  );
}

function CollectionView({ db, collection }: { db: Database; collection: Collection }): ReactElement {
  const [typed, setTyped] = useState<{ text: string; query: Fields; fault?: string }>({
    text: '',
    query: {},
  });
  const [edited, setEdited] = useState<Edited>();
  const [deleted, setDeleted] = useState<{ id: string; undo(): Promise<void> }>();
  const { attempt, problem } = useAttempt();
  const { where, search, space, limit = MOST_ROWS } = typed.query;
  // What is typed is checked as it runs.
  const found = useQuery(collection, { ...typed.query, limit, include: { _sync: true } } as never);
  const { data: total } = useCount(collection, { where, search, space } as never);

  function type(text: string): void {
    try {
      setTyped({ text, query: objectIn(text) });
    } catch (error) {
      setTyped({ ...typed, text, fault: messageOf(error) });
    }
  }
  const open = ({ id, _sync }: Listed): Promise<void> =>
    attempt(async () => {
      // A list has no lazy fields.
      const { id: _, ...fields } = (await collection.get(id, { space: _sync.space })) ?? { id };
      setEdited({ fields, stored: { id, space: _sync.space } });
    });
  async function remove({ id, space }: { id: string; space: string }): Promise<void> {
    const { undo } = await db.undoable((tx) => tx.collections[collection.name]!.delete(id, { space }));
    setDeleted({ id, undo });
  }

  return (
    <Stack>
      <Field
        label="Query"
        hint='As for find, in JSON: { "where": { "id": "…" }, "limit": 10 }'
        errorMessage={typed.fault ?? found.error?.message}
      >
        <JsonInput rows={1} value={typed.text} onChangeText={type} />
      </Field>
      <Problem message={problem} />
      {deleted ? (
        <Alert
          title="Record deleted"
          description={deleted.id}
          onDismiss={() => setDeleted(undefined)}
          action={
            <Button
              size="sm"
              variant="outline"
              onPress={() => attempt(() => deleted.undo().then(() => setDeleted(undefined)))}
            >
              Undo
            </Button>
          }
        />
      ) : null}
      <Rows
        title={total === 1 ? '1 record' : `${total} records`}
        result={{ data: found.data as unknown as Listed[], loading: found.loading, error: undefined }}
        total={typed.query.limit === undefined ? total : 0}
        empty={typed.text.trim() ? 'No record matches.' : 'This collection is empty.'}
        action={
          <Button size="sm" variant="outline" onPress={() => setEdited({ fields: {} })}>
            Add a record
          </Button>
        }
      >
        {(record) => (
          <ListItem
            key={`${record._sync.space}/${record.id}`}
            {...summaryOf(record)}
            truncate
            right={
              record._sync.conflict ? (
                <Badge colorScheme="error" variant="flat">
                  in conflict
                </Badge>
              ) : record._sync.pending ? (
                <Badge colorScheme="warning" variant="flat">
                  unsent
                </Badge>
              ) : null
            }
            onPress={() => open(record)}
          />
        )}
      </Rows>
      {edited ? (
        <RecordEditor
          collection={collection}
          edited={edited}
          onDelete={remove}
          onClose={() => setEdited(undefined)}
        />
      ) : null}
    </Stack>
  );
}
