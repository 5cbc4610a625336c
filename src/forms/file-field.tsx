import { useLayoutEffect, useMemo, useSyncExternalStore } from 'react';
import type { ReactElement } from 'react';
import { useFormContext } from 'react-hook-form';
import type { FieldValues } from 'react-hook-form';
import { HaversackError } from '../errors.ts';
import { useGivenOrProvided } from '../react/database-provider.tsx';
import type { AnyDatabase } from '../react/database-provider.tsx';
import { isFileRef } from '../schema/file-field.ts';
import type { FileRef } from '../schema/file-field.ts';
import { useStrings } from '../theme/index.ts';
import type { FileInputProps, FileItem } from '../ui/index.ts';
import { FileInput } from '../ui/molecules/file-input.tsx';
import { meansGone } from './drafted-files.ts';
import { fileAddsOf } from './file-adds.ts';
import type { FileAdds } from './file-adds.ts';
import { fileTarget } from './file-target.ts';
import { fileIdsWithin } from './files-within.ts';
import { FormField } from './form-field.tsx';
import type { FormFieldProps } from './form-field.tsx';
import { pickedFilesOf } from './picked-files.ts';
import type { PickedFile } from './picked-files.ts';
import { useErrorMessage } from './use-error-message.ts';
import { useFileStatuses } from './use-file-statuses.ts';
import { useTransfer } from './use-transfer.ts';

export interface FileFieldProps<Values extends FieldValues, Output = Values>
  extends Omit<FormFieldProps<Values, Output>, 'children' | 'binding'>, Pick<FileInputProps, 'camera'> {
  /** The `DatabaseProvider`'s by default. */
  db?: AnyDatabase;
}

/** Edits a `file()` field of `useRecordForm`, or a list of them. The schema gives the types, the size and the number. */
export function FileField<Values extends FieldValues, Output = Values>(
  props: FileFieldProps<Values, Output>,
): ReactElement {
  const { db: given, camera, ...field } = props;
  const db = useGivenOrProvided(given);
  const provided = useFormContext();
  const adds = fileAddsOf(field.control ?? provided?.control);
  if (!adds)
    throw new HaversackError(
      'invalid-argument',
      'FileField needs the control of useRecordForm. In another form, use FileInput.',
    );
  return (
    <FormField {...field}>
      <StoredFileInput db={db} adds={adds} name={field.name} camera={camera} />
    </FormField>
  );
}

interface StoredFileInputProps extends Pick<FileInputProps, 'camera' | 'ref' | 'onBlur'> {
  db: AnyDatabase;
  adds: FileAdds;
  name: string;
  value?: unknown;
  onValueChange?: (value: FileRef[] | null) => void;
}

const filesIn = (value: unknown): FileRef[] => [value].flat().filter(isFileRef);

function StoredFileInput({
  db,
  adds,
  name,
  value,
  onValueChange,
  ...input
}: StoredFileInputProps): ReactElement {
  const strings = useStrings();
  const describe = useErrorMessage();
  const transferOf = useTransfer(db);
  const { collection, form } = adds.owner;
  const target = useMemo(() => fileTarget(collection, name), [collection, name]);
  const { multiple, types, maxBytes } = target;

  const { drafted } = adds;
  useLayoutEffect(() => void (drafted.files = db.files), [drafted, db]);

  const picked = pickedFilesOf(adds);
  const picks = useSyncExternalStore(picked.subscribe, picked.all, picked.all).filter(
    (pick) => picked.fieldOf(pick) === name,
  );
  const open = picks.filter(({ file }) => !file);
  const failed = open.filter(({ failure }) => failure);
  const pickOf = (file: FileRef): PickedFile | undefined => picks.find((pick) => pick.file?.id === file.id);

  const held = filesIn(value);
  // Of the whole record, since this field's row may have moved.
  const defaults = form.control._defaultValues;
  const saved = useMemo(() => fileIdsWithin(defaults), [defaults]);
  // To watch a file is to download it, which opening a form must not do to a film.
  const watched = held.filter(
    (file) => target.eager || file.type.startsWith('image/') || pickOf(file) || !saved.has(file.id),
  );
  const statuses = useFileStatuses(db.files, watched);

  const itemOfFile = (file: FileRef): FileItem => {
    const status = statuses.get(file.id);
    // Under the id that it was picked with, so that its row stays, and with it the focus.
    const item = { ...pickOf(file)?.item, ...file, id: pickOf(file)?.item.id ?? file.id };
    if (!status || status.state === 'loading') return item;
    // A draft can outlast the file that it refers to.
    const gone = !status.uri && drafted.has(file) && (meansGone(status.error) || drafted.isGone(file));
    return { ...item, ...(gone ? { state: 'failed', errorMessage: strings.fileGone } : transferOf(status)) };
  };
  const itemOfPick = ({ item, failure }: PickedFile): FileItem => {
    if (!failure) return { ...item, state: 'loading' };
    const unreadable = (failure.error as Partial<HaversackError> | null)?.code === 'invalid-argument';
    return {
      ...item,
      state: 'failed',
      errorMessage: strings.fileNotAdded(unreadable ? strings.fileUnreadable : describe(failure.error)),
    };
  };
  // The old file stays in the form until the new one has been copied, and shows again if that fails.
  const shown = !multiple && open.length > failed.length ? [] : held;
  const items = [...shown.map(itemOfFile), ...open.map(itemOfPick)];

  const change = (next: FileItem[]): void => {
    const stays = ({ id }: FileItem): boolean => next.some((item) => item.id === id);
    const fresh = next.filter(({ id }) => !items.some((item) => item.id === id));
    for (const pick of open) if (!stays(pick.item) || (pick.failure && fresh.length > 0)) picked.drop(pick);
    if (fresh.length > 0) return picked.start(db.files, name, target, fresh);
    const kept = shown.filter((_, index) => stays(items[index]!));
    if (kept.length < shown.length) onValueChange?.(multiple ? kept : null);
  };

  return (
    <FileInput
      {...input}
      {...{ multiple, types, maxBytes }}
      max={target.max === undefined ? undefined : target.max + failed.length}
      value={items}
      onValueChange={change}
    />
  );
}
