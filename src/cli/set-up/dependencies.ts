import { satisfies } from 'semver';
import { dependsOn, editJson, manifestOf } from '../project/json.ts';
import { installedJson, kitManifest, packageManagerOf } from '../project/packages.ts';
import type { Project } from '../project/project.ts';
import type { Finding } from './finding.ts';

/** What the peers need in turn, and what the web needs. */
const ALSO = ['react-native-nitro-modules', 'react-dom', 'react-native-web'];
const NODE_ONLY = ['better-sqlite3', 'better-sqlite3-multiple-ciphers'];
/** Only FileInput needs these, and they would have every app ask its store for the camera. */
export const PICKERS = ['expo-document-picker', 'expo-image-picker'];

/** The version of the app's Expo SDK, or else the one that Haversack is tested with. */
export function versionFor(project: Project, name: string): string {
  const ofSdk = installedJson<Record<string, string>>(project, 'expo/bundledNativeModules.json');
  return ofSdk?.[name] ?? kitManifest(project).devDependencies[name]!;
}

/** Each package that an app needs, with its version. */
function neededBy(project: Project): Record<string, string> {
  const { peerDependencies, devDependencies } = kitManifest(project);
  const peers = Object.keys(peerDependencies).filter(
    (name) => !NODE_ONLY.includes(name) && !PICKERS.includes(name),
  );
  const names = [...peers, ...ALSO];
  // Expo comes with its preset, but a Babel config can find only the packages that the app lists itself.
  const preset =
    installedJson(project, 'expo/package.json')?.dependencies?.['babel-preset-expo'] ??
    `~${parseInt(devDependencies.expo!)}.0.0`;
  return {
    ...Object.fromEntries(names.map((name) => [name, versionFor(project, name)])),
    'babel-preset-expo': preset,
  };
}

export function notInstalled(project: Project): string[] {
  return Object.keys(neededBy(project)).filter((name) => !installedJson(project, `${name}/package.json`));
}

export function notListed(project: Project): [name: string, version: string][] {
  const manifest = manifestOf(project);
  return Object.entries(neededBy(project)).filter(([name]) => !dependsOn(manifest, name));
}

export function listDependencies(project: Project): Finding[] {
  const missing = notListed(project);
  for (const [name, version] of missing)
    editJson(project, 'package.json', ['dependencies', name], version, true);
  return missing.length > 0
    ? [{ problem: `package.json lacks ${missing.map(([name]) => name).join(', ')}.` }]
    : [];
}

/** Changing the version of a package that the app already uses is the user's decision. */
export function checkVersions(project: Project): Finding[] {
  return Object.entries(kitManifest(project).peerDependencies).flatMap(([name, range]) => {
    const version = installedJson(project, `${name}/package.json`)?.version;
    if (name === 'react-native-reanimated' && version === '4.5.0')
      return [
        {
          problem: `${name} is at 4.5.0, which crashes with Unistyles.`,
          byHand: `${packageManagerOf(project)} add "${name}@~4.5.1"`,
        },
      ];
    if (!version || satisfies(version, range, { includePrerelease: true })) return [];
    return [
      {
        problem: `${name} is at ${version}, and Haversack needs ${range}.`,
        byHand: `${packageManagerOf(project)} add "${name}@${range}"`,
      },
    ];
  });
}
