import { type ReactElement, useState } from 'react';
import type { Collection } from '../../database/collection.ts';
import type { Fields } from '../../schema/values.ts';
import { Button } from '../../ui/atoms/button.tsx';
import { Field } from '../../ui/molecules/field.tsx';
import { Dialog } from '../../ui/organisms/dialog.tsx';
import { DATE_HINT, objectIn, patchBetween, textOf } from '../facts/record-text.ts';
import { JsonInput } from '../parts.tsx';
import { useAttempt } from '../use-attempt.ts';

export interface Edited {
  /** As they were when it was opened. */
  readonly fields: Fields;
  /** Absent for a new record. */
  readonly stored?: { readonly id: string; readonly space: string };
}

interface RecordEditorProps {
  collection: Collection;
  edited: Edited;
  onDelete(stored: NonNullable<Edited['stored']>): Promise<void>;
  onClose(): void;
}

export function RecordEditor({
  collection,
  edited: { fields, stored },
  onDelete,
  onClose,
}: RecordEditorProps): ReactElement {
  const [text, setText] = useState(() => textOf(fields));
  const { attempt, problem } = useAttempt();

  async function save(): Promise<void> {
    const typed = objectIn(text);
    const patch = patchBetween(fields, typed);
    if (!stored) await collection.insert(typed);
    else if (Object.keys(patch).length > 0)
      await collection.update(stored.id, patch, { space: stored.space });
    onClose();
  }

  return (
    <Dialog
      open
      onOpenChange={onClose}
      title={stored ? 'Edit record' : 'New record'}
      description={stored ? `${collection.name} · ${stored.id} · ${stored.space}` : collection.name}
      actions={
        <>
          {stored ? (
            <Button variant="outline" onPress={() => attempt(() => onDelete(stored).then(onClose))}>
              Delete
            </Button>
          ) : null}
          <Button ignoreDoublePress onPress={() => attempt(save)}>
            Save
          </Button>
        </>
      }
    >
      <Field label="Fields" hint={DATE_HINT} errorMessage={problem}>
        <JsonInput rows={10} value={text} onChangeText={setText} />
      </Field>
    </Dialog>
  );
}
