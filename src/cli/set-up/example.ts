import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { HaversackError } from '../../errors.ts';
import { signToken } from '../../server/sign-token.ts';
import { editJson, readJson } from '../project/json.ts';
import { KIT_ROOT } from '../project/packages.ts';
import type { Project } from '../project/project.ts';

const SCREENS = ['src/app/_layout.tsx', 'src/app/index.tsx'];
const ENV = '.env.local';
const RUNNER = 'example.mjs';
const RUNNER_TEXT = `// Starts a development sync server, and Expo beside it. Arguments go to \`expo start\`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createSyncServer } from 'haversack/server';

process.loadEnvFile('${ENV}');
const server = await createSyncServer({ database: './server-data', auth: { secret: process.env.HAVERSACK_SECRET } });
try {
  await server.listen({ port: 4000 });
  const cli = createRequire(import.meta.url).resolve('expo/bin/cli');
  const expo = spawn(process.execPath, [cli, 'start', '--web', ...process.argv.slice(2)], { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => expo.kill(signal));
  process.exitCode = (await once(expo, 'exit'))[0] ?? 0;
} finally {
  await server.close();
}
`;

function refuse(problem: string): never {
  throw new HaversackError(
    'invalid-argument',
    `${problem} Run init without --example, and follow docs/getting-started.md.`,
  );
}

/** The example is the manual's own, so that the two cannot drift apart. */
function fromManual(project: Project, file: string): string {
  const page = project.read(join(KIT_ROOT, 'docs/getting-started.md'))!;
  const start = page.indexOf(`\n// ${file}\n`) + file.length + 5;
  return page.slice(start, page.indexOf('```', start));
}

function addLines(project: Project, file: string, lines: readonly string[]): void {
  if (lines.length > 0)
    project.write(file, `${(project.read(file) ?? '').replace(/[^\n]$/, '$&\n')}${lines.join('\n')}\n`);
}

async function addToken(project: Project): Promise<void> {
  const known = parseEnv(project.read(ENV) ?? '') as Record<string, string | undefined>;
  if (known.EXPO_PUBLIC_DEV_TOKEN && !known.HAVERSACK_SECRET)
    refuse(`${ENV} has a token, but not the secret that signed it.`);
  const secret = known.HAVERSACK_SECRET || randomBytes(32).toString('hex');
  const token = await signToken({ secret, userId: 'ann', expiresIn: '365d' });
  const wanted = Object.entries({ HAVERSACK_SECRET: secret, EXPO_PUBLIC_DEV_TOKEN: token });
  addLines(
    project,
    ENV,
    wanted.filter(([name]) => !known[name]).map((pair) => pair.join('=')),
  );
  if (!/^\/?\.env(\*|\*?\.local|\.\*)$/m.test(project.read('.gitignore') ?? ''))
    addLines(project, '.gitignore', [ENV]);
}

/** Stages a synced screen, its schema, a development token and the script that runs them. */
export async function planExample(project: Project): Promise<void> {
  if (!SCREENS.every((file) => project.has(file)))
    refuse(`The example is for Expo's default template, which has ${SCREENS.join(' and ')}.`);
  // It has been added before, and may have been edited since.
  if (project.has(`${SCREENS[0]}.original`)) return addToken(project);
  const taken = ['schema.ts', RUNNER, `${SCREENS[1]}.original`].find((file) => project.has(file));
  if (taken) refuse(`The example would replace ${taken}.`);
  if (readJson<{ scripts?: Record<string, string> }>(project, 'package.json')!.scripts?.example)
    refuse('package.json already has a script named "example".');

  for (const file of SCREENS) project.write(`${file}.original`, project.read(file)!);
  for (const file of ['schema.ts', ...SCREENS]) project.write(file, fromManual(project, file));
  project.write(RUNNER, RUNNER_TEXT);
  editJson(project, 'package.json', ['scripts', 'example'], `node ${RUNNER}`);
  await addToken(project);
}
