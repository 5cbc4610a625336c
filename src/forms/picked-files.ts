import { get } from 'react-hook-form';
import type { Files } from '../files/types.ts';
import type { FileRef } from '../schema/file-field.ts';
import type { FileItem } from '../ui/index.ts';
import type { FileAdd, FileAdds } from './file-adds.ts';
import type { FileTarget } from './file-target.ts';
import { followField } from './follow-field.ts';
import type { FollowedField } from './follow-field.ts';

/** A file that the user picked in this form, and how its copy went. With neither `file` nor `failure`, it is under way. */
export interface PickedFile {
  readonly item: FileItem;
  readonly nameIn: FollowedField;
  readonly add: FileAdd;
  readonly file?: FileRef;
  readonly failure?: { error: unknown };
}

/** What `file()` allows. The end of a name says more than its start. */
const NAME_LENGTH = 255;

/** Copies picked files into the database, and then puts each in its field. */
export class PickedFiles {
  private readonly adds: FileAdds;
  private readonly listeners = new Set<() => void>();
  private picks: readonly PickedFile[] = [];
  private stopFollowing: (() => void) | undefined;

  constructor(adds: FileAdds) {
    this.adds = adds;
    adds.failedFields = () => this.picks.flatMap((pick) => (pick.failure && this.fieldOf(pick)) ?? []);
    adds.onForget.add(() => this.set(this.picks.filter(({ add }) => adds.running.has(add))));
  }

  readonly all = (): readonly PickedFile[] => this.picks;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  /** The name of its field as the form is now. Undefined if its row has been removed. */
  fieldOf({ nameIn }: PickedFile): string | undefined {
    return nameIn(this.adds.owner.form.getValues());
  }

  /** One after another, so that a list has them in the order that they were picked in. */
  start(files: Files, name: string, target: FileTarget, items: readonly FileItem[]): void {
    const { form } = this.adds.owner;
    const nameIn = followField(form.getValues(), name);
    this.stopFollowing ??= form.subscribe({
      formState: { values: true },
      callback: () => this.picks.forEach((pick) => this.fieldOf(pick)),
    });
    let before: Promise<unknown> = Promise.resolve();
    for (const item of items) {
      let settle: () => void;
      const end = (): void => void (this.adds.running.delete(add) && settle());
      const add: FileAdd = { done: new Promise((resolve) => (settle = resolve)), cancel: end };
      const pick = { item, nameIn, add };
      this.adds.running.add(add);
      this.set([...this.picks, pick]);
      void before.then(() => this.copy(files, target, pick)).then(end);
      before = Promise.all([before, add.done]);
    }
  }

  /** A copy that is under way still ends, and clean-up takes it. */
  drop(pick: PickedFile): void {
    pick.add.cancel();
    this.set(this.picks.filter(({ add }) => add !== pick.add));
    // No value has changed, so nothing else would take away the error that its failure gave the field.
    const { form } = this.adds.owner;
    const name = this.fieldOf(pick);
    if (pick.failure && name !== undefined && form.getFieldState(name).invalid) void form.trigger(name);
  }

  private async copy(files: Files, { field, multiple }: FileTarget, pick: PickedFile): Promise<void> {
    const { item, add } = pick;
    const { form } = this.adds.owner;
    const note = (outcome: Partial<PickedFile>): void =>
      this.set(this.picks.map((each) => (each === pick ? { ...pick, ...outcome } : each)));
    const wantedIn = (): string | undefined => (this.adds.running.has(add) ? this.fieldOf(pick) : undefined);
    if (wantedIn() === undefined) return;

    let file: FileRef;
    try {
      const about = { name: item.name.slice(-NAME_LENGTH) || undefined, type: item.type, field };
      file = await files.add(item.blob ?? item.uri!, about);
    } catch (error) {
      return note({ failure: { error } });
    }
    const name = wantedIn();
    if (name === undefined) return;
    const value = multiple ? [...((get(form.getValues(), name) as FileRef[] | null) ?? []), file] : file;
    note({ file });
    form.setValue(name, value, {
      shouldDirty: true,
      shouldTouch: true,
      shouldValidate: form.control._options.mode !== 'onSubmit',
    });
  }

  private set(picks: readonly PickedFile[]): void {
    this.picks = picks;
    if (picks.length === 0) {
      this.stopFollowing?.();
      this.stopFollowing = undefined;
    }
    for (const listener of this.listeners) listener();
  }
}

const byForm = new WeakMap<FileAdds, PickedFiles>();

export function pickedFilesOf(adds: FileAdds): PickedFiles {
  if (!byForm.has(adds)) byForm.set(adds, new PickedFiles(adds));
  return byForm.get(adds)!;
}
