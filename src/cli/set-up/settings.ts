import { editJson, readJson } from '../project/json.ts';
import type { Project } from '../project/project.ts';
import { compilerOptionsOf } from '../project/tsconfig.ts';
import type { Finding } from './finding.ts';

interface AppConfig {
  expo?: AppConfig;
  web?: { output?: string };
}

const SINGLE = `  web: { output: 'single' }`;
const rendersAhead = (file: string, output: string): string =>
  `${file} has web.output "${output}". Pages that are rendered ahead of time have no styles.`;

export function patchWebOutput(project: Project): Finding[] {
  for (const file of ['ts', 'js', 'cjs', 'mjs'].map((ending) => `app.config.${ending}`)) {
    const output = /^(?!\s*\/\/).*\boutput['"]?\s*:\s*['"](static|server)/m.exec(
      project.read(file) ?? '',
    )?.[1];
    if (output) return [{ problem: rendersAhead(file, output), byHand: `Change it to:\n${SINGLE}` }];
  }
  const file = project.has('app.config.json') ? 'app.config.json' : 'app.json';
  const config = readJson<AppConfig>(project, file);
  const output = (config?.expo ?? config)?.web?.output ?? 'single';
  if (output === 'single') return [];
  // API routes depend on "server".
  if (output !== 'static')
    return [
      {
        problem: rendersAhead(file, output),
        byHand: `If the app can do without API routes, change it to:\n${SINGLE}`,
      },
    ];
  editJson(project, file, [...(config?.expo ? ['expo'] : []), 'web', 'output'], 'single');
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
