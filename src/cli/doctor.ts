import { satisfies } from 'semver';
import { messageOf } from '../errors.ts';
import { loadSqlite } from '../platform/node/load-sqlite.ts';
import { type CommonFlags, describe, EXIT } from './outcome.ts';
import { dependsOn, manifestOf } from './project/json.ts';
import { kitManifest, packageManagerOf } from './project/packages.ts';
import { Project } from './project/project.ts';
import { checkVersions, notInstalled, notListed } from './set-up/dependencies.ts';
import type { Finding } from './set-up/finding.ts';
import { planSetUp } from './set-up/steps.ts';
import { planUpdate } from './update.ts';

function checkNode(project: Project): Finding[] {
  const { node } = kitManifest(project).engines;
  return satisfies(process.version, node)
    ? []
    : [{ problem: `This is Node ${process.version}.`, byHand: `Install Node ${node}.` }];
}

function checkInstalled(project: Project): Finding[] {
  const unlisted = notListed(project).map(([name]) => name);
  const missing = notInstalled(project).filter((name) => !unlisted.includes(name));
  return missing.length > 0
    ? [{ problem: `Not installed: ${missing.join(', ')}.`, byHand: `${packageManagerOf(project)} install` }]
    : [];
}

function checkSqlite(project: Project): Finding[] {
  try {
    loadSqlite(false)(':memory:').close();
    return [];
  } catch (error) {
    const reason = messageOf((error as Error).cause ?? error).split('\n')[0];
    return [
      {
        problem: `No SQLite loads, so openDatabase cannot run in Node; a server does not need it (${reason}).`,
        byHand: `${packageManagerOf(project)} add better-sqlite3@12, with its install script allowed`,
      },
    ];
  }
}

/** A file that cannot be read is one more finding, and hides no other. */
function attempt(project: Project, check: (project: Project) => Finding[]): Finding[] {
  try {
    return check(project);
  } catch (error) {
    return [{ problem: messageOf(error), byHand: 'The checks that read it were skipped.' }];
  }
}

export function doctor(flags: CommonFlags): number {
  const project = new Project(flags.cwd);
  const isApp = dependsOn(manifestOf(project), 'expo');
  const checks = isApp ? [checkNode, checkInstalled, planSetUp] : [checkNode, checkVersions, checkSqlite];
  const copies = new Project(flags.cwd);
  const findings = [...checks.flatMap((check) => attempt(project, check)), ...attempt(copies, planUpdate)];

  for (const finding of findings) console.log(describe(finding, 'Run haversack init.'));
  if (copies.changes().length > 0)
    console.log('There are newer versions of your copied components. Run haversack update.');
  console.log(
    findings.length === 0
      ? `✓ This ${isApp ? 'Expo app' : 'Node project'} is set up for Haversack.`
      : `${findings.length} to mend.`,
  );
  return findings.length === 0 ? EXIT.done : EXIT.failed;
}
