import { editJson } from '../project/json.ts';
import type { Project } from '../project/project.ts';
import { computedConfigs, staticConfig } from './app-config.ts';
import type { Finding } from './finding.ts';

/** Its rules back up only the app's shared preferences, less the secure store. */
const PLUGIN = 'expo-secure-store';

/** Android's backup restores files, but never the keys that they were encrypted under. */
export function patchAndroidBackup(project: Project): Finding[] {
  const computed = computedConfigs(project);
  const { file, keys, settings } = staticConfig(project);
  const { plugins, android } = settings ?? {};
  // An app that names the plugin with its rules off has rules of its own.
  if (android?.allowBackup === false || plugins?.some((each) => [each].flat()[0] === PLUGIN)) return [];
  if (computed.some(({ text }) => /expo-secure-store|allowBackup['"]?\s*:\s*false/.test(text))) return [];

  const lacks = (name: string): string =>
    `${name} lacks the plugin ${PLUGIN}, so Android's backup would restore a database without its key.`;
  // A computed config that sets plugins may replace those of the static one.
  const deciding = computed.find(({ text }) => !settings || /\bplugins\b/.test(text));
  if (deciding) return [{ problem: lacks(deciding.file), byHand: `Add it:\n  plugins: ['${PLUGIN}']` }];
  if (!settings) project.write(file, `${JSON.stringify({ expo: { plugins: [PLUGIN] } }, null, 2)}\n`);
  else if (plugins) editJson(project, file, [...keys, 'plugins', -1], PLUGIN);
  else editJson(project, file, [...keys, 'plugins'], [PLUGIN]);
  return [{ problem: lacks(file) }];
}
