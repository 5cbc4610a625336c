import type { SyncEngine } from '../../sync/engine.ts';
import type { SyncOptions } from '../../sync/options.ts';

/** The app's own options, of the engines that are switched off. The switch outlasts the Inspector's screen. */
const switchedOff = new WeakMap<SyncEngine, SyncOptions>();

const noSignal = (): Promise<never> =>
  Promise.reject(new TypeError('The Inspector has taken this device offline'));

export const isOffline = (engine: SyncEngine): boolean => switchedOff.has(engine);

/** Requests then fail as they do with no signal, so the app meets the real `offline` state. */
export function setOffline(engine: SyncEngine, offline: boolean): void {
  const own = switchedOff.get(engine) ?? engine.endpoint.options;
  if (offline) switchedOff.set(engine, own);
  else switchedOff.delete(engine);
  Object.assign(engine.endpoint, {
    options: offline ? Object.create(own, { fetch: { value: noSignal } }) : own,
  });
}
