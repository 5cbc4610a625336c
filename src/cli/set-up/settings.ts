import { editJson } from '../project/json.ts';
import type { Project } from '../project/project.ts';
import { compilerOptionsOf } from '../project/tsconfig.ts';
import { computedConfigs, staticConfig } from './app-config.ts';
import type { Finding } from './finding.ts';

const SINGLE = `  web: { output: 'single' }`;
const rendersAhead = (file: string, output: string): string =>
  `${file} has web.output "${output}". Pages that are rendered ahead of time have no styles.`;

export function patchWebOutput(project: Project): Finding[] {
  for (const { file, text } of computedConfigs(project)) {
    const output = /^(?!\s*\/\/).*\boutput['"]?\s*:\s*['"](static|server)/m.exec(text)?.[1];
    if (output) return [{ problem: rendersAhead(file, output), byHand: `Change it to:\n${SINGLE}` }];
  }
  const { file, keys, settings } = staticConfig(project);
  const output = settings?.web?.output ?? 'single';
  if (output === 'single') return [];
  // API routes depend on "server".
  if (output !== 'static')
    return [
      {
        problem: rendersAhead(file, output),
        byHand: `If the app can do without API routes, change it to:\n${SINGLE}`,
      },
    ];
  editJson(project, file, [...keys, 'web', 'output'], 'single');
  return [{ problem: rendersAhead(file, output) }];
}

export function patchModuleResolution(project: Project): Finding[] {
  const { moduleResolution = '' } = compilerOptionsOf(project);
  if (!project.has('tsconfig.json') || !['node', 'node10', 'classic'].includes(moduleResolution)) return [];
  editJson(project, 'tsconfig.json', ['compilerOptions', 'moduleResolution'], 'bundler');
  return [
    {
      problem: `TypeScript cannot find Haversack's entry points with moduleResolution "${moduleResolution}".`,
    },
  ];
}
