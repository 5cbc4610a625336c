import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Manifest, readJson } from './json.ts';
import { type Project, upwards } from './project.ts';

export type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'bun';

/** Where this copy of Haversack is installed. */
export const KIT_ROOT: string = fileURLToPath(new URL('../../..', import.meta.url));

const LOCK_FILES: Record<string, PackageManager> = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
};

const named = (text: string | undefined): PackageManager | undefined =>
  /^(npm|pnpm|yarn|bun)[@/]/.exec(text ?? '')?.[1] as PackageManager | undefined;

/** By the nearest `packageManager` field or lock file, which in a workspace is further up; else by what started us. */
export function packageManagerOf(project: Project): PackageManager {
  for (const folder of upwards(project.root)) {
    const locked = Object.entries(LOCK_FILES).find(([file]) => existsSync(join(folder, file)))?.[1];
    const found = named(readJson<Manifest>(project, join(folder, 'package.json'))?.packageManager) ?? locked;
    if (found) return found;
  }
  return named(process.env.npm_config_user_agent) ?? 'npm';
}

/** A file of an installed package, whether or not the package exports it. */
export function installedFile(
  project: Project,
  path: string,
  from: string = project.root,
): string | undefined {
  return upwards(from)
    .map((folder) => join(folder, 'node_modules', path))
    .find((file) => project.has(file));
}

export function installedJson<T extends object = Manifest>(project: Project, path: string): T | undefined {
  const file = installedFile(project, path);
  return file === undefined ? undefined : readJson<T>(project, file);
}

export function kitManifest(project: Project): Required<Manifest> & { engines: { node: string } } {
  return readJson(project, join(KIT_ROOT, 'package.json'))!;
}
