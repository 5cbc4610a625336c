import { HaversackError } from '../../errors.ts';
import { readJson } from './json.ts';
import type { Project } from './project.ts';
import { resolveAlias } from './tsconfig.ts';

export const CONFIG_FILE = 'haversack.json';
export const DEFAULT_CONFIG = { version: 1, components: 'src/components/ui' };

/** Reads one of our own files, unless a newer release wrote it. */
export function readVersioned<T extends object>(project: Project, file: string): Partial<T> {
  const content = readJson<Partial<T> & { version?: unknown }>(project, file) ?? {};
  if (!('version' in content) || content.version === 1) return content;
  throw new HaversackError(
    'upgrade-required',
    `${file} has version ${String(content.version)}, and this release reads 1. Upgrade haversack.`,
  );
}

/** Where copied components live, from the project's root. */
export function componentsFolder(project: Project): string {
  const {
    version: _,
    components = DEFAULT_CONFIG.components,
    ...unknown
  } = readVersioned<typeof DEFAULT_CONFIG>(project, CONFIG_FILE);
  const refuse = (problem: string): never => {
    throw new HaversackError('validation', `${CONFIG_FILE}: ${problem}`);
  };
  for (const key of Object.keys(unknown))
    if (key !== '$schema') refuse(`there is no setting "${key}". The one setting is "components".`);
  if (typeof components !== 'string' || components.trim() === '')
    refuse('"components" must name a folder, such as "src/components/ui".');

  const name = components.trim().replaceAll('\\', '/');
  const aliased = resolveAlias(project, name);
  if (aliased === undefined && /^[@~#]/.test(name))
    refuse(`"${name}" looks like an alias, but no path in tsconfig.json matches it.`);
  const folder = aliased ?? project.nameOf(name);
  project.assertInside(folder);
  return folder || '.';
}
