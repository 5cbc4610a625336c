import type { UnfinishedInput } from '../ui/behaviour/use-unfinished-text.ts';

/** The text in a form's inputs that react-hook-form does not know of, by the names of their fields. */
export class UnfinishedTexts {
  private readonly inputs = new Set<UnfinishedInput & { name: string }>();
  /** Restored for inputs that are yet to be mounted. */
  private readonly waiting = new Map<string, string>();
  private readonly reported = new Map<string, string>();
  /** The names that had text when the listeners were last told. */
  private told: string[] = [];
  private readonly listeners = new Set<() => void>();

  /** Withdrawing tells no listener: a screen that is left must not empty its draft as it goes. */
  join(name: string, input: UnfinishedInput): () => void {
    const restored = this.waiting.get(name);
    const entry = { ...input, name, text: restored ?? input.text };
    this.waiting.delete(name);
    this.inputs.add(entry);
    if (restored !== undefined) input.restore(restored);
    // Inputs that render together all withdraw and then join in turn, so an earlier one's news has left this one out.
    const missed = !this.told.includes(name) && this.entries().some(([other]) => other === name);
    if (missed || entry.text !== (this.reported.get(name) ?? '')) {
      this.reported.set(name, entry.text);
      this.tell();
    }
    return () => void this.inputs.delete(entry);
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  isWaiting(name: string): boolean {
    return this.waiting.has(name);
  }

  entries(): [name: string, text: string][] {
    const inputs = [...this.inputs];
    // Of an app's own input that is made of several, nothing tells which part a text came from.
    const alone = (name: string): boolean => inputs.filter((input) => input.name === name).length === 1;
    const typed = inputs.filter(({ name, text }) => text.trim() !== '' && alone(name));
    return [...this.waiting, ...typed.map(({ name, text }): [string, string] => [name, text])];
  }

  /** The input takes the text after its next render, by when the rows of a list are in their restored order. */
  restore(name: string, text: string): void {
    this.waiting.set(name, text);
    this.tell();
  }

  /** A phone's Save button does not take the focus, so the input has not been left. */
  finish(): void {
    this.waiting.clear();
    for (const input of [...this.inputs]) input.finish?.();
  }

  clear(): void {
    this.waiting.clear();
    this.reported.clear();
    for (const input of this.inputs) {
      input.text = '';
      input.clear?.();
    }
  }

  private tell(): void {
    this.told = this.entries().map(([name]) => name);
    for (const listener of this.listeners) listener();
  }
}

const byForm = new WeakMap<object, UnfinishedTexts>();

export function unfinishedTextsOf(control: object): UnfinishedTexts {
  if (!byForm.has(control)) byForm.set(control, new UnfinishedTexts());
  return byForm.get(control)!;
}
