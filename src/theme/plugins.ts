import { Platform } from 'react-native';
import type { StylePlugin } from './style-plugin.ts';
import { restyle } from './theme-store.ts';

export const pluginState: { plugins: readonly StylePlugin[]; clearing: boolean } = {
  plugins: [],
  clearing: false,
};

/** Turns a plugin on, after those already on. Mounted screens change at once and keep their state. */
export function addPlugin(plugin: StylePlugin): void {
  setPlugins([...pluginState.plugins, plugin]);
}

/** Turns a plugin off, given it or its name. Does nothing if it is not on. */
export function removePlugin(plugin: StylePlugin | string): void {
  const name = typeof plugin === 'string' ? plugin : plugin.name;
  if (enabledPlugins().includes(name)) setPlugins(pluginState.plugins.filter((each) => each.name !== name));
}

/** The names of the plugins that are on, in the order in which they run. */
export function enabledPlugins(): string[] {
  return pluginState.plugins.map((plugin) => plugin.name);
}

export function setPlugins(plugins: readonly StylePlugin[]): void {
  const names = new Set<string>();
  for (const plugin of plugins) {
    if (typeof plugin?.name !== 'string' || typeof plugin.onParsedStyle !== 'function') {
      throw new TypeError('A style plugin is an object with a name and an onParsedStyle function.');
    }
    if (names.has(plugin.name)) {
      throw new Error(
        `A style plugin named "${plugin.name}" is already on. Remove it first, or rename one of them.`,
      );
    }
    names.add(plugin.name);
  }
  const before = pluginState.plugins;
  if (before.length === 0 && plugins.length === 0) return;
  try {
    apply(plugins);
  } catch (error) {
    // A plugin that throws would otherwise break every later render too.
    apply(before);
    throw error;
  }
}

let settling: number | undefined;

// A native view keeps a property until it is set to null. The nulls last for one frame only, because
// in a list of styles they would also hide the values of the styles before them.
function apply(plugins: readonly StylePlugin[]): void {
  pluginState.plugins = plugins;
  pluginState.clearing = Platform.OS !== 'web';
  restyle();
  if (!pluginState.clearing) return;
  if (settling !== undefined) cancelAnimationFrame(settling);
  settling = requestAnimationFrame(() => {
    pluginState.clearing = false;
    restyle();
  });
}
