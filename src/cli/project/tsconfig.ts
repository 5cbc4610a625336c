import { dirname, isAbsolute, join, resolve } from 'node:path';
import { readJson } from './json.ts';
import { installedFile } from './packages.ts';
import type { Project } from './project.ts';

interface ConfigFile {
  extends?: string | string[];
  compilerOptions?: { moduleResolution?: string; baseUrl?: string; paths?: Record<string, string[]> };
}

/** The options that matter here, after `extends`. Folders are absolute. */
interface Options {
  moduleResolution?: string;
  baseUrl?: string;
  paths?: Record<string, string[]>;
  pathsFolder?: string;
}

function locate(project: Project, specifier: string, folder: string): string | undefined {
  const names = [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`];
  const local = specifier.startsWith('.') || isAbsolute(specifier);
  const files = names.map((name) => (local ? resolve(folder, name) : installedFile(project, name, folder)));
  return files.find((file) => file !== undefined && project.has(file));
}

function load(project: Project, file: string, within: string[]): Options {
  const { extends: parents = [], compilerOptions = {} } = readJson<ConfigFile>(project, file) ?? {};
  const folder = dirname(file);
  const options: Options = {};
  for (const specifier of [parents].flat()) {
    // A base from a package that is not installed yet has nothing to tell.
    const parent = locate(project, specifier, folder);
    if (parent && !within.includes(parent)) Object.assign(options, load(project, parent, [...within, file]));
  }
  const { moduleResolution, baseUrl, paths } = compilerOptions;
  if (moduleResolution) options.moduleResolution = moduleResolution.toLowerCase();
  if (baseUrl !== undefined) options.baseUrl = resolve(folder, baseUrl);
  return paths ? { ...options, paths, pathsFolder: folder } : options;
}

export function compilerOptionsOf(project: Project): Options {
  return load(
    project,
    join(project.root, project.has('tsconfig.json') ? 'tsconfig.json' : 'jsconfig.json'),
    [],
  );
}

/** Each alias and the place that it stands for, from the root. Both end in a slash, or the place is empty. */
function aliasesOf(project: Project): { alias: string; place: string }[] {
  const { paths = {}, baseUrl, pathsFolder } = compilerOptionsOf(project);
  return Object.entries(paths).flatMap(([pattern, [target]]) => {
    if (!target || !pattern.endsWith('*') || !target.endsWith('*')) return [];
    const place = project.nameOf(resolve(baseUrl ?? pathsFolder!, target.slice(0, -1)));
    return [{ alias: pattern.slice(0, -1), place: place && `${place}/` }];
  });
}

/** The folder that `name` stands for, which may start with an alias. The longest alias wins, as in TypeScript. */
export function resolveAlias(project: Project, name: string): string | undefined {
  const matching = aliasesOf(project).filter(({ alias }) => alias !== '' && `${name}/`.startsWith(alias));
  const [best] = matching.sort((a, b) => b.alias.length - a.alias.length);
  return best && project.nameOf(best.place + name.slice(best.alias.length));
}

/** The shortest way to import `folder`. */
export function importPathOf(project: Project, folder: string): string {
  const matching = aliasesOf(project).filter(({ place }) => folder.startsWith(place));
  const [best] = matching.sort((a, b) => b.place.length - a.place.length);
  return best ? best.alias + folder.slice(best.place.length) : `./${folder}`;
}
