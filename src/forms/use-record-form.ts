import { useCallback, useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { BaseSyntheticEvent } from 'react';
import { useForm } from 'react-hook-form';
import type { DefaultValues, Resolver, UseFormProps, UseFormReturn } from 'react-hook-form';
import type { Collection } from '../database/collection.ts';
import { definitions } from '../database/definitions.ts';
import { toHaversackError } from '../errors.ts';
import type { HaversackError } from '../errors.ts';
import { useProvided } from '../react/database-provider.tsx';
import type { CollectionDefinition } from '../schema/collection.ts';
import type { InputOf, RecordOf } from '../schema/record-types.ts';
import type { Fields } from '../schema/values.ts';
import { fileAddsOf } from './file-adds.ts';
import { defaultsOf } from './form-values.ts';
import { RecordDraft } from './record-draft.ts';
import { listErrors, schemaResolver } from './schema-resolver.ts';
import { useAction } from './use-action.ts';
import { useKeptDraft } from './use-kept-draft.ts';
import { withMissingFiles } from './with-missing-files.ts';

export interface RecordFormOptions<D extends CollectionDefinition> extends Pick<
  UseFormProps,
  'mode' | 'disabled'
> {
  /** For a new record, on top of the schema's defaults. Give here the fields that the form does not show. */
  defaultValues?: DefaultValues<InputOf<D>>;
  /** The space of a new record; for a stored one, needed only when its id exists in two. */
  space?: string | undefined;
  /** Called once for each save that succeeds, however often the button was pressed meanwhile. `save` waits for it. */
  onSaved?: (record: RecordOf<D>) => unknown;
  /** Empties a form without an `id` after each save, so that the next save adds another record. */
  resetOnSave?: boolean;
  /** Keeps unsaved typing through a reload, Back or a crash. Give the user's id, so that nobody else is shown it. */
  keepDraft?: string | undefined;
  /** Fields that `keepDraft` leaves out besides the encrypted ones, since a draft is stored as plain text. */
  omitFromDraft?: readonly (keyof InputOf<D> & string)[];
}

export interface RecordForm<D extends CollectionDefinition> extends UseFormReturn<InputOf<D>> {
  /** Gives the record once it is stored. Gives undefined when a field shows an error, or `error` says why not. */
  save(this: void): Promise<RecordOf<D> | undefined>;
  /** Whether leaving now would lose something. Unlike `isDirty`, it takes a cleared input for an absent value. */
  hasChanges(this: void): boolean;
  /** True until the record has been read. */
  loading: boolean;
  saving: boolean;
  /** The record does not exist, or was deleted while the form was open. What the user typed stays. */
  missing: boolean;
  /** The form shows typing that `keepDraft` kept. `reset()` discards it. */
  restored: boolean;
  /** A failure that no field shows. */
  error: HaversackError | null;
}

/** What the last read of a draft's record gave. */
interface Outcome {
  draft: unknown;
  found?: boolean;
  error?: HaversackError | null;
}

/** A form for one record of a collection, or without `id` for a new one. */
export function useRecordForm<D extends CollectionDefinition>(
  collection: Collection<D>,
  id?: string,
  options: RecordFormOptions<D> = {},
): RecordForm<D> {
  const latest = useRef(options);
  useLayoutEffect(() => void (latest.current = options));
  const blank = useCallback(
    (): Fields => ({ ...defaultsOf(collection.schema), ...latest.current.defaultValues }),
    [collection],
  );

  const [defaultValues] = useState(blank);
  const resolver: Resolver<Fields> = useMemo(
    () =>
      withMissingFiles(
        schemaResolver(collection.schema),
        () => fileAddsOf(formRef.current.control)?.missing() ?? [],
      ),
    [collection],
  );
  const form = useForm<Fields>({
    resolver,
    defaultValues,
    mode: options.mode ?? 'onSubmit',
    disabled: options.disabled,
  });
  const { subscribe, trigger, reset: resetForm, handleSubmit: submitForm } = form;

  // A new record's space may change until it is saved, and that must not empty the form.
  const storedIn = id === undefined ? undefined : options.space;
  const formRef = useRef(form);
  // One user's typing must not pass to the next. A name that is only now known takes over what has been typed.
  const [owner, setOwner] = useState({ name: options.keepDraft, turn: 0 });
  if (owner.name !== options.keepDraft)
    setOwner({ name: options.keepDraft, turn: owner.turn + (owner.name === undefined ? 0 : 1) });
  const draft = useMemo(
    () =>
      new RecordDraft(
        collection as unknown as Collection<CollectionDefinition>,
        formRef.current,
        id,
        storedIn,
      ),
    // eslint-disable-next-line react-hooks/exhaustive-deps -- each owner in turn starts afresh
    [collection, id, storedIn, owner.turn],
  );
  const [outcome, setOutcome] = useState<Outcome>({ draft });

  // A draft's files must be looked for also if their FileField is on a step that has not been shown.
  const provided = useProvided();
  useLayoutEffect(() => {
    if (provided && provided.collections[collection.name] === (collection as unknown))
      draft.adds.drafted.files = provided.files;
  }, [provided, collection, draft]);

  const shownDraft = useRef(draft);
  useEffect(() => {
    if (shownDraft.current !== draft) {
      shownDraft.current.replaced = true;
      draft.replaced = false;
      draft.texts.clear();
      draft.adds.clear();
      resetForm(blank());
    }
    shownDraft.current = draft;
    return draft.watch(
      (found) => setOutcome({ draft, found }),
      (error) => setOutcome({ draft, found: true, error }),
    );
  }, [draft, blank, resetForm]);

  // react-hook-form checks again only the field that changed, which would leave a cross-field error standing.
  useEffect(
    () =>
      subscribe({
        formState: { values: true },
        callback({ errors }) {
          const names = listErrors(errors).map(([name]) => name);
          if (names.length > 0) void trigger(names);
        },
      }),
    [subscribe, trigger],
  );

  const { found, error = null } = outcome.draft === draft ? outcome : ({} as Outcome);
  // A record that has been deleted leaves the typing, and so does a read that fails later on.
  const [everRead, setEverRead] = useState<unknown>();
  if (found !== undefined && !error && everRead !== draft) setEverRead(draft);
  const { restored, keep, discard } = useKeptDraft(
    options.keepDraft,
    [...(options.omitFromDraft ?? []), ...(definitions.get(collection)?.encrypted ?? [])],
    draft,
    id === undefined || everRead === draft,
  );

  const saving = useAction(async () => {
    const record = (await draft.save(options.space)) as RecordOf<D> | undefined;
    if (record && !draft.replaced && id === undefined && latest.current.resetOnSave) {
      // What was typed during the save belongs to the next record.
      const { typed } = draft.typing();
      draft.forgetCreated();
      draft.adds.forgetEnded();
      resetForm(blank());
      draft.restore({ typed, before: {}, texts: [] });
    }
    if (!draft.replaced) keep();
    else if (record) discard();
    if (record) await latest.current.onSaved?.(record);
    return record;
  });
  const saveError = useMemo(
    () =>
      saving.error ? toHaversackError(saving.error, 'invalid-argument', 'Saving the form failed') : null,
    [saving.error],
  );

  const hasChanges = useCallback(() => draft.hasChanges(), [draft]);

  const reset = useCallback<typeof resetForm>(
    (values, kept) => {
      draft.forgetCreated();
      draft.texts.clear();
      draft.adds.clear();
      resetForm(values ?? (id === undefined ? blank() : undefined), kept);
      keep();
    },
    [draft, id, blank, resetForm, keep],
  );

  const handleSubmit = useCallback(
    (...handlers: Parameters<typeof submitForm>) =>
      async (event?: BaseSyntheticEvent) => {
        if (draft.adds.unsettled) {
          event?.preventDefault?.();
          if (!(await draft.adds.finish())) return undefined;
        }
        return submitForm(...handlers)(event);
      },
    [draft, submitForm],
  );

  const state = {
    restored,
    loading: id !== undefined && found === undefined,
    saving: saving.running,
    missing: found === false,
    error: saveError ?? error,
  };
  return { ...form, ...state, save: saving.run, hasChanges, reset, handleSubmit } as unknown as RecordForm<D>;
}
