import { get } from 'react-hook-form';
import type { FieldErrors, UseFormReturn } from 'react-hook-form';
import type { Collection } from '../database/collection.ts';
import { HaversackError } from '../errors.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import { isFileRef } from '../schema/file-field.ts';
import { has, isPlainObject, own } from '../schema/values.ts';
import type { Fields } from '../schema/values.ts';
import { joinFileAdds } from './file-adds.ts';
import type { FileAdds } from './file-adds.ts';
import { isUnchanged, toSchemaInput, untouchedChanges } from './form-values.ts';
import type { Typing } from './kept-typing.ts';
import { lastingPath, nameAt } from './lasting-path.ts';
import { hasParts, listChanges, mergeLists, mergeValues } from './merge-lists.ts';
import { RuledFields } from './ruled-fields.ts';
import { WHOLE_RECORD, listErrors } from './schema-resolver.ts';
import { unfinishedTextsOf } from './unfinished-texts.ts';
import type { UnfinishedTexts } from './unfinished-texts.ts';

type Stored = Fields & { id: string };

/** Keeps a form and a stored record in step. A field is the user's while it differs from the last stored copy. */
export class RecordDraft {
  readonly texts: UnfinishedTexts;
  readonly adds: FileAdds;
  private readonly collection: Collection<CollectionDefinition>;
  private readonly form: UseFormReturn<Fields>;
  private readonly ruled: RuledFields;
  private readonly id: string | undefined;
  private space: string | undefined;
  private stored: Stored | undefined;
  /** The form has gone on to another record, and a save that ends now must leave it alone. */
  replaced = false;
  private writing = false;
  /** What restored typing was made from, for as long as its record is missing. */
  private madeFrom: Fields = {};
  private readonly listeners = new Set<() => void>();
  private follow: ((id: string) => void) | undefined;
  private stopFollowing: (() => void) | undefined;

  constructor(
    collection: Collection<CollectionDefinition>,
    form: UseFormReturn<Fields>,
    id: string | undefined,
    space: string | undefined,
  ) {
    this.collection = collection;
    this.form = form;
    this.ruled = new RuledFields(collection);
    this.texts = unfinishedTextsOf(form.control);
    this.adds = joinFileAdds({ form, collection });
    this.id = id;
    this.space = space;
  }

  /** Follows the record, or a new one from when it is saved. */
  watch(onRead: (found: boolean) => void, onError: (error: HaversackError) => void): () => void {
    const onRecord = (record: Stored | undefined): void => {
      if (record) {
        const early = this.stored || Object.keys(this.madeFrom).length === 0 ? undefined : this.typing();
        this.adopt(this.baseline(), record);
        // The record has come back, or has synced only now, so the restored typing can at last be merged with it.
        if (early) this.restore({ ...early, texts: [] });
        // A field is no longer the user's once the record says the same, though nothing on the screen has changed.
        for (const listener of this.listeners) listener();
      }
      onRead(record !== undefined);
    };
    this.follow = (id) =>
      (this.stopFollowing = this.collection.watchOne(id, onRecord, onError, { space: this.space }));
    const id = this.id ?? this.stored?.id;
    if (id !== undefined) this.follow(id);
    return () => {
      this.stopFollowing?.();
      this.follow = undefined;
    };
  }

  /** Makes the next save insert again, where an earlier one has inserted. */
  forgetCreated(): void {
    if (this.id !== undefined) return;
    this.stopFollowing?.();
    this.stored = undefined;
  }

  changedFields(): string[] {
    const [before, shown] = [this.baseline(), this.form.getValues()];
    return Object.keys(this.collection.schema.shape).filter(
      (name) => !isUnchanged(own(before, name), own(shown, name)),
    );
  }

  /** Names the record among all others. */
  subject(): { collection: string; id: string | null; space: string | null } {
    return {
      collection: this.collection.name,
      id: this.id ?? this.stored?.id ?? null,
      space: this.space ?? null,
    };
  }

  hasChanges(): boolean {
    return this.changedFields().length > 0 || this.texts.entries().length > 0 || this.adds.busy;
  }

  /** Calls back at each change of what is typed. */
  subscribe(listener: () => void): () => void {
    const stops = [
      this.form.subscribe({ formState: { values: true }, callback: listener }),
      this.texts.subscribe(listener),
      () => this.listeners.delete(listener),
    ];
    this.listeners.add(listener);
    return () => stops.forEach((stop) => stop());
  }

  typing(): Typing {
    const [changed, shown] = [this.changedFields(), this.form.getValues()];
    const pick = (fields: Fields, names: string[]): Fields =>
      Object.fromEntries(names.map((name) => [name, own(fields, name)]));
    return {
      typed: pick(shown, changed),
      before: pick(
        this.stored ?? { ...this.baseline(), ...this.madeFrom },
        changed.filter((name) => hasParts(own(shown, name)) || this.ruled.has(name)),
      ),
      texts: this.texts.entries().map(([name, text]) => ({ path: lastingPath(shown, name), text })),
    };
  }

  restore({ typed, before, texts }: Typing): void {
    if (!this.stored && this.id !== undefined) this.madeFrom = before;
    this.adds.drafted.note({ typed, before });
    this.adds.drafted.release(this.stored);
    // The app's schema may have changed since.
    const known = (name: unknown): boolean => has(this.collection.schema.shape, name as string);
    for (const [name, value] of Object.entries(typed)) {
      if (!known(name)) continue;
      // With no record to merge with, every part that the user left alone would count as removed.
      const merges = this.stored && has(before, name);
      const shown = merges ? mergeValues(own(before, name), own(this.baseline(), name), value) : value;
      this.form.setValue(name, shown, { shouldDirty: true });
    }
    for (const [keys, value] of this.stored ? this.ruled.merged(before, typed, this.stored) : [])
      if (has(typed, keys[0]!)) this.form.setValue(keys.join('.'), value, { shouldDirty: true });
    for (const { path, text } of texts) {
      const name = known(path[0]) ? nameAt(this.form.getValues(), path) : undefined;
      if (name !== undefined) this.texts.restore(name, text);
    }
  }

  /** Undefined if the fields show why not. Rejects for a failure that they do not show. */
  async save(newSpace: string | undefined): Promise<Stored | undefined> {
    if (this.id !== undefined && !this.stored) {
      throw new HaversackError(
        'not-found',
        `The record "${this.id}" has not been read, so it cannot be saved.`,
      );
    }
    if (this.adds.unsettled && !(await this.adds.finish())) return undefined;
    this.texts.finish();
    let saved: Stored | undefined;
    await this.form.handleSubmit(
      async () => {
        this.writing = true;
        saved = await this.write(newSpace).finally(() => (this.writing = false));
      },
      (errors) => this.rejectUnseen(errors),
    )();
    return saved;
  }

  private async write(newSpace: string | undefined): Promise<Stored> {
    const { collection, stored } = this;
    const typed = copyOf(this.form.getValues());
    const input = toSchemaInput(collection.schema, typed, this.shownNames()) as Fields;
    if (!stored) {
      const created = await collection.insert(input, { space: newSpace });
      this.space = newSpace;
      this.adopt(typed, created);
      this.follow?.(created.id);
      return created;
    }

    const changed = this.changedFields();
    const pick = (fields: Fields): Fields =>
      Object.fromEntries(changed.map((name) => [name, own(fields, name)]));
    const where = { space: this.space };
    const unchanged = changed.length === 0 ? await collection.get(stored.id, where) : undefined;
    // A change that the form has yet to hear of must not be written over.
    const patch = changed.some((name) => this.ruled.has(name))
      ? (now: Fields): Fields => this.ruled.rebased(stored, pick(input), now)
      : pick(input);
    const updated = unchanged ?? (await collection.update(stored.id, patch, where));
    // Only the saved fields: the watch may have brought newer values of the others by now.
    this.adopt({ ...this.stored, ...pick(typed) }, { ...this.stored!, ...pick(updated) });
    return updated;
  }

  /** Takes `next` as the stored copy, and shows it in every field that still shows `before`. */
  private adopt(before: Fields, next: Stored): void {
    if (this.replaced) return;
    const shown = this.form.getValues();
    const holdsFiles = (name: string): boolean =>
      [before, next, shown]
        .map((fields): unknown => get(fields, name))
        .some((list) => Array.isArray(list) && list.some(isFileRef));
    const { array, mount } = this.form.control._names;
    const lists = [...new Set([...array, ...[...mount].filter(holdsFiles)])];
    // What arrives during a save may be the form's own change, which must not count twice.
    const ruled = new Map(
      (this.stored && !this.writing ? this.ruled.merged(before, shown, next) : []).map(([keys, value]) => [
        keys.join('.'),
        value,
      ]),
    );
    const changes = [
      ...[...ruled].flatMap(([name, value]) => listChanges(get(shown, name), value, name)),
      ...untouchedChanges(before, next, shown).filter(([name]) => !lists.includes(name)),
      ...lists.flatMap((name) => (ruled.has(name) ? [] : this.changesOfList(name, before, next))),
    ];
    this.stored = next;
    this.adds.drafted.release(next);
    this.form.resetDefaultValues(next);
    // react-hook-form takes undefined for "show the default", and does not pass it on to the inputs.
    for (const [name, value] of changes) this.form.setValue(name, value ?? null, { shouldDirty: true });
  }

  private changesOfList(name: string, before: Fields, next: Fields): [string, unknown][] {
    const [was, now, shown] = [before, next, this.form.getValues()].map(
      (fields): unknown => get(fields, name) ?? [],
    );
    if (!Array.isArray(was) || !Array.isArray(now) || !Array.isArray(shown)) return [];
    if (isUnchanged(was, now)) return [];
    // A list inside an item has moved with its item, or been merged with it.
    if (/\.\d+\./.test(name)) return [];
    // What arrives during a save is the form's own list, as the schema has tidied it.
    if (this.writing && !isUnchanged(was, shown)) return [];
    return listChanges(shown, mergeLists(was, now, shown), name);
  }

  private baseline(): Fields {
    return this.stored ?? this.form.control._defaultValues;
  }

  private shownNames(): string[] {
    const { _names, _fields } = this.form.control;
    return [..._names.mount].filter((name) => get(_fields, `${name}._f.mount`));
  }

  /** A button that does nothing and says nothing is the worst outcome, so an error without an input is a failure. */
  private rejectUnseen(errors: FieldErrors): void {
    const shown = this.shownNames();
    const issues = listErrors(errors)
      // A FieldArray shows the error of its list as a whole.
      .filter(([name]) => !this.form.control._names.array.has(name.replace(/\.root$/, '')))
      .filter(([name]) => !shown.some((field) => name === field || name.startsWith(`${field}.`)))
      .map(([name, { message = '' }]) => ({ path: name === WHOLE_RECORD ? '' : name, message }));
    if (issues.length === 0) return;
    const names = issues.map(({ path }) => path || 'the record as a whole').join(', ');
    const message = `The form has no input for what is not valid: ${names}. Add a FormField, or give the value in defaultValues.`;
    throw new HaversackError('validation', message, { issues });
  }
}

/** react-hook-form changes its nested values in place as the user types. */
function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copyOf(field)])) as T;
}
