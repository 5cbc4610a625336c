import type { Project } from '../project/project.ts';
import { patchAndroidBackup } from './android-backup.ts';
import { patchBabelConfig } from './babel-config.ts';
import { checkVersions, listDependencies } from './dependencies.ts';
import { patchEntry } from './entry.ts';
import type { Finding } from './finding.ts';
import { patchModuleResolution, patchWebOutput } from './settings.ts';

/** Finds what an Expo app lacks and stages the cure. `init` saves that, and `doctor` does not. */
export function planSetUp(project: Project): Finding[] {
  return [
    listDependencies,
    checkVersions,
    patchBabelConfig,
    patchEntry,
    patchWebOutput,
    patchAndroidBackup,
    patchModuleResolution,
  ].flatMap((step) => step(project));
}
