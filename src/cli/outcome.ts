import { createInterface } from 'node:readline/promises';
import type { Project } from './project/project.ts';
import type { Finding } from './set-up/finding.ts';

export interface CommonFlags {
  cwd: string;
  dryRun?: boolean;
  yes?: boolean;
}

/** `failed` leaves the project as it was. With `needsYou`, the command did all that it safely could. */
export const EXIT = { done: 0, failed: 1, needsYou: 2 } as const;

/** `usually` is what Enter alone means. */
export async function confirm(usually = true): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  // Ctrl-D rejects the question, and means no.
  const answer = await terminal.question(`Go ahead? ${usually ? '[Y/n]' : '[y/N]'} `).catch(() => 'n');
  terminal.close();
  return answer.trim() === '' ? usually : /^y(es)?$/i.test(answer.trim());
}

/** Lists the staged changes and saves them, after asking if there is a terminal to ask at. False if it did not. */
export async function applyChanges(project: Project, flags: CommonFlags): Promise<boolean> {
  const changes = project.changes();
  console.log(changes.map((line) => `  ${line}`).join('\n') || 'Nothing to change.');
  if (flags.dryRun) {
    console.log('This was a dry run, so nothing was written.');
    return false;
  }
  if (changes.length > 0 && !flags.yes && process.stdin.isTTY && !(await confirm()))
    throw new Error('Stopped. Nothing was written.');
  project.save();
  return true;
}

export function describe({ problem, byHand }: Finding, otherwise = ''): string {
  return `✗ ${problem}\n${(byHand ?? otherwise).replace(/^/gm, '    ')}`;
}
