import { readJson } from '../project/json.ts';
import type { Project } from '../project/project.ts';

export interface AppSettings {
  web?: { output?: string };
  android?: { allowBackup?: boolean };
  plugins?: (string | [name: string, options?: object])[];
}

/** The app's configs that are programs, which can only be searched as text. */
export function computedConfigs(project: Project): { file: string; text: string }[] {
  return ['ts', 'js', 'cjs', 'mjs'].flatMap((ending) => {
    const file = `app.config.${ending}`;
    return project.has(file) ? [{ file, text: project.read(file)! }] : [];
  });
}

/** `keys` lead to the settings in `file`. */
export function staticConfig(project: Project): { file: string; keys: string[]; settings?: AppSettings } {
  const file = project.has('app.config.json') ? 'app.config.json' : 'app.json';
  const config = readJson<AppSettings & { expo?: AppSettings }>(project, file);
  return { file, keys: config?.expo ? ['expo'] : [], settings: config?.expo ?? config };
}
