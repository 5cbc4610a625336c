import { sameValue } from '../schema/values.ts';
import type { DraftName } from './draft-names.ts';
import { keptTyping, storable } from './kept-typing.ts';
import type { Copy, KeptTyping, Typing } from './kept-typing.ts';
import type { RecordDraft } from './record-draft.ts';
import { tabName } from './tab-name.ts';

/**
 * Holds the kept copy of one form's typing in step with the form. It outlives the screen, as a save may.
 * Two tabs may have the same form open, so it replaces or removes no copy but the one that it restored or wrote.
 */
export class DraftKeeper {
  private readonly owner: string;
  private readonly draft: RecordDraft;
  private readonly omitted: readonly string[];
  private readonly tab = tabName();
  /** Undefined until the earlier copy has been read, which must not be overwritten before. */
  private current: { name: DraftName; store: KeptTyping } | undefined;
  private held: Copy | undefined;
  /** False while the held copy is one that was restored, and may still be another tab's. */
  private wrote = false;

  constructor(owner: string, draft: RecordDraft, omitted: readonly string[]) {
    this.owner = owner;
    this.draft = draft;
    this.omitted = omitted;
  }

  /** Lays this tab's earlier copy over the form, or else the latest, the first time only. Says whether that changed it. */
  restore(): boolean {
    if (this.current) return false;
    this.current = this.open();
    const { space } = this.draft.subject();
    const copies = this.current.store
      .read()
      .filter((copy) => copy.space === null || space === null || copy.space === space);
    this.held = copies.filter(({ tab }) => tab === this.tab).at(-1) ?? copies.at(-1);
    if (!this.held) return false;
    this.draft.restore(this.held.typing);
    return this.draft.hasChanges();
  }

  update(): void {
    if (!this.current) return;
    // Saving gives a new record its id, and so its draft another name.
    if (!sameValue(this.name(), this.current.name)) {
      this.discard();
      this.current = this.open();
    }
    const typing = this.toKeep(this.draft.typing());
    if (Object.keys(typing.typed).length === 0 && typing.texts.length === 0) this.discard();
    else if (!sameValue(typing, this.held?.typing)) this.hold(typing);
  }

  /** While the form is open, writes its typing again if a form in another tab has taken the copy and changed it. */
  guard(): (() => void) | undefined {
    const store = this.current?.store;
    return store?.subscribe(() => {
      const { held, wrote, current } = this;
      if (!held || !wrote || current?.store !== store) return;
      if (!store.read().some(({ stamp }) => stamp === held.stamp)) this.hold(held.typing);
    });
  }

  discard(): void {
    if (this.held) this.hold(undefined);
  }

  private hold(typing: Typing | undefined): void {
    const { store } = this.current!;
    const others = store.read().filter(({ stamp }) => stamp !== this.held?.stamp);
    const stamp = Math.random().toString(36).slice(2);
    this.held = typing && { stamp, tab: this.tab, space: this.draft.subject().space, typing };
    this.wrote = true;
    store.write(this.held ? [...others, this.held] : others);
  }

  private name(): DraftName {
    const { collection, id } = this.draft.subject();
    return [this.owner, collection, id];
  }

  private open(): NonNullable<DraftKeeper['current']> {
    return { name: this.name(), store: keptTyping(this.name()) };
  }

  private toKeep({ typed, before, texts }: Typing): Typing {
    const kept = (name: unknown): boolean => !this.omitted.includes(name as string);
    const pick = (fields: Typing['typed']): Typing['typed'] =>
      storable(Object.fromEntries(Object.entries(fields).filter(([name]) => kept(name))));
    return { typed: pick(typed), before: pick(before), texts: texts.filter(({ path }) => kept(path[0])) };
  }
}
