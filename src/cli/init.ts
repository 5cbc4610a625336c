import { spawnSync } from 'node:child_process';
import { HaversackError } from '../errors.ts';
import { applyChanges, type CommonFlags, describe, EXIT } from './outcome.ts';
import { componentsFolder, CONFIG_FILE, DEFAULT_CONFIG } from './project/config.ts';
import { dependsOn, manifestOf } from './project/json.ts';
import { packageManagerOf } from './project/packages.ts';
import { Project } from './project/project.ts';
import { notInstalled, notListed } from './set-up/dependencies.ts';
import { planExample } from './set-up/example.ts';
import type { Finding } from './set-up/finding.ts';
import { planSetUp } from './set-up/steps.ts';

function install(project: Project, manager: string): Finding[] {
  console.log(`Running ${manager} install…`);
  // In CI, pnpm would refuse the packages that were just listed.
  // On Windows these are scripts, which only a shell can start. No text of the user's is in the command.
  const { status, error } = spawnSync(
    manager,
    ['install', ...(manager === 'pnpm' ? ['--no-frozen-lockfile'] : [])],
    {
      cwd: project.root,
      stdio: 'inherit',
      shell: process.platform === 'win32',
    },
  );
  if (status === 0) return [];
  return [
    {
      problem: `${manager} install failed${error ? ` (${error.message})` : ''}.`,
      byHand: `The files are set up. Run it again:\n  ${manager} install`,
    },
  ];
}

export async function init(flags: CommonFlags & { install: boolean; example?: boolean }): Promise<number> {
  const project = new Project(flags.cwd);
  if (!dependsOn(manifestOf(project), 'expo')) {
    throw new HaversackError(
      'invalid-argument',
      `${project.root} is not an Expo app: its package.json does not list expo. A Node project needs no set-up.`,
    );
  }
  if (!project.has(CONFIG_FILE)) project.write(CONFIG_FILE, `${JSON.stringify(DEFAULT_CONFIG, null, 2)}\n`);
  componentsFolder(project);
  const manager = packageManagerOf(project);
  const mustInstall = notListed(project).length > 0 || notInstalled(project).length > 0;
  const findings = planSetUp(project);
  if (flags.example) await planExample(project);

  const saved = await applyChanges(project, flags);
  if (mustInstall && saved && flags.install) findings.push(...install(project, manager));
  else if (mustInstall) console.log(`Still to run: ${manager} install`);

  const left = findings.filter(({ byHand }) => byHand);
  for (const finding of left) console.log(describe(finding));
  const next = flags.example
    ? `Run \`${manager} run example\`, and open its address in two browsers or profiles.`
    : `Wrap your app in <ThemeProvider> from 'haversack/theme'.`;
  if (saved && left.length === 0) console.log(`Haversack is set up. ${next}`);
  return left.length > 0 ? EXIT.needsYou : EXIT.done;
}
