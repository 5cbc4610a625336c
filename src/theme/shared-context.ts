import { createContext, type Context } from 'react';

const contexts = new Map<string, Context<unknown>>();

/**
 * The one React context of this name. It lets a component copied into an app work inside one from the package,
 * such as a copied Input in a packaged Field. Change the name whenever the value's shape changes.
 */
export function sharedContext<Value>(name: string): Context<Value | null> {
  if (!contexts.has(name))
    contexts.set(name, Object.assign(createContext<unknown>(null), { displayName: name }));
  return contexts.get(name) as Context<Value | null>;
}
