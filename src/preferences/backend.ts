/** Synchronous text by name. Any method may throw. */
export interface Backend {
  get(name: string): string | undefined;
  set(name: string, text: string): void;
  remove(name: string): void;
  /** Hears every change, this caller's included. `null` stands for any name. */
  subscribe(listener: ChangeListener): () => void;
}

export type ChangeListener = (name: string | null) => void;

export interface BackendOptions {
  readonly id: string;
  readonly encryptionKey?: string | undefined;
  readonly directory?: string | undefined;
}

const listenersByStore = new Map<string, Set<ChangeListener>>();

/** Links all the `createPreferences` calls of this process that use one store. */
export function changesOf(store: string): Pick<Backend, 'subscribe'> & { announce: ChangeListener } {
  const listeners = listenersByStore.get(store) ?? new Set();
  listenersByStore.set(store, listeners);
  return {
    announce: (name) => [...listeners].forEach((listener) => listener(name)),
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
