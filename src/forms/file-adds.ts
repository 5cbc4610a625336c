import type { UseFormReturn } from 'react-hook-form';
import type { z } from 'zod';
import type { Fields } from '../schema/values.ts';
import { DraftedFiles } from './drafted-files.ts';

interface Owner {
  readonly form: UseFormReturn<Fields>;
  readonly collection: { readonly name: string; readonly schema: z.ZodObject };
}

/** One file on its way from a picker into a field. */
export interface FileAdd {
  /** Also resolves if it fails or is cancelled. */
  readonly done: Promise<void>;
  cancel(): void;
}

/**
 * The files that a form is still copying, which it must not be saved without. They belong to the form and not to an
 * input, since a tab or a step may take the input away meanwhile.
 */
export class FileAdds {
  owner: Owner;
  readonly running = new Set<FileAdd>();
  readonly onForget = new Set<() => void>();
  readonly drafted = new DraftedFiles();
  /** The fields that show a copy which failed. */
  failedFields = (): string[] => [];
  private turn = 0;

  constructor(owner: Owner) {
    this.owner = owner;
  }

  get busy(): boolean {
    return this.running.size > 0;
  }

  /** Whether a save must call `finish` first. */
  get unsettled(): boolean {
    return this.busy || this.drafted.any;
  }

  /** Looks for a draft's files, and waits for the copies, later ones too. False if the form started afresh. */
  async finish(): Promise<boolean> {
    const { turn } = this;
    if (this.drafted.any) await this.drafted.check(this.owner.form.getValues());
    while (this.busy) await Promise.all([...this.running].map(({ done }) => done));
    return turn === this.turn;
  }

  /** Where the form shows a file that it does not have. */
  missing(): string[] {
    return [...this.failedFields(), ...this.drafted.pathsOfGone(this.owner.form.getValues())];
  }

  /** Those that have ended, failures too, are no longer shown. */
  forgetEnded(): void {
    for (const listener of this.onForget) listener();
  }

  clear(): void {
    this.turn++;
    for (const add of this.running) add.cancel();
    this.forgetEnded();
  }
}

const byForm = new WeakMap<object, FileAdds>();

/** For `useRecordForm`, which says whose they are. */
export function joinFileAdds(owner: Owner): FileAdds {
  const adds = byForm.get(owner.form.control) ?? new FileAdds(owner);
  adds.owner = owner;
  byForm.set(owner.form.control, adds);
  return adds;
}

/** Undefined for a form that is not `useRecordForm`'s. */
export function fileAddsOf(control: object): FileAdds | undefined {
  return byForm.get(control);
}
