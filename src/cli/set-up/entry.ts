import { posix } from 'node:path';
import { editJson, manifestOf } from '../project/json.ts';
import type { Project } from '../project/project.ts';
import { importsOf, nodesIn, parseSource } from '../project/syntax.ts';
import { resolveAlias } from '../project/tsconfig.ts';
import type { Finding } from './finding.ts';

const SET_UP = 'haversack.setup';
const SET_UP_TEXT = `import { configureTheme } from 'haversack/theme';

// The app's entry imports this first, so that the themes are there before anything renders.
configureTheme({ initial: 'slate' });
`;
const ENDINGS = ['', '.ts', '.tsx', '.js', '.jsx', '/index.ts', '/index.js'];
const PROBLEM = `The app's entry does not call configureTheme before it renders.`;

function sourceFile(project: Project, path: string): string | undefined {
  return ENDINGS.map((ending) => project.nameOf(path + ending)).find(
    (file) => !file.includes('node_modules/') && project.has(file),
  );
}

/** Whether the file, or one of the app's own that it imports, calls `configureTheme`. */
function configures(project: Project, file: string, seen = new Set<string>()): boolean {
  const program =
    seen.has(file) || !/\.[jt]sx?$/.test(file) ? undefined : parseSource(project.read(file)!, file);
  seen.add(file);
  if (!program) return false;
  const calls = nodesIn(program).some(
    (node) =>
      node.type === 'CallExpression' &&
      node.callee.type === 'Identifier' &&
      node.callee.name === 'configureTheme',
  );
  const imported = importsOf(program).flatMap(({ value }) => {
    const path = value.startsWith('.')
      ? posix.join(posix.dirname(file), value)
      : resolveAlias(project, value);
    return (path && sourceFile(project, path)) ?? [];
  });
  return calls || imported.some((other) => configures(project, other, seen));
}

function importFirst(project: Project, entry: string): Finding {
  const text = project.read(entry)!;
  const path = posix.relative(posix.dirname(entry), SET_UP);
  const quote = /^import .*?(['"])/m.exec(text)?.[1] ?? `'`;
  const line = `import ${quote}${path.startsWith('..') ? '' : './'}${path}${quote}${/^import .*['"]$/m.test(text) ? '' : ';'}`;
  const first = parseSource(text, entry)?.body[0];
  if (!first) return { problem: PROBLEM, byHand: `Add this at the top of ${entry}:\n  ${line}` };
  // Above the first statement's own comment, which may be a directive for it; below any header that a blank line sets off.
  const before = text.slice(0, first.start!);
  const attached = (first.leadingComments ?? []).find(
    (comment) => !before.slice(comment.end!).includes('\n\n'),
  );
  const at = attached?.start ?? first.start!;
  project.write(entry, `${text.slice(0, at)}${line}\n${text.slice(at)}`);
  return { problem: PROBLEM };
}

export function patchEntry(project: Project): Finding[] {
  const { main } = manifestOf(project);
  const entry = sourceFile(project, main ?? 'index');
  if (entry && configures(project, entry)) return [];

  const ending = project.has('tsconfig.json') ? 'ts' : 'js';
  if (!sourceFile(project, SET_UP)) project.write(`${SET_UP}.${ending}`, SET_UP_TEXT);
  if (entry) {
    const program = parseSource(project.read(entry)!, entry);
    const imported = program && importsOf(program).some(({ value }) => value.includes(SET_UP));
    return [
      imported
        ? { problem: PROBLEM, byHand: `Call configureTheme() in ${SET_UP}.` }
        : importFirst(project, entry),
    ];
  }

  // The entry is a package's, such as Expo Router's, so the app gets one of its own in front.
  const name = ['index', 'haversack.entry'].find((candidate) => !sourceFile(project, candidate));
  const text = `import './${SET_UP}';\nimport '${(main ?? 'expo/AppEntry').replace(/^(\.\/)?node_modules\//, '')}';\n`;
  if (!name)
    return [
      {
        problem: PROBLEM,
        byHand: `Point "main" in package.json at a file that holds:\n${text.replace(/^(?=.)/gm, '  ')}`,
      },
    ];
  project.write(`${name}.${ending}`, text);
  editJson(project, 'package.json', ['main'], `${name}.${ending}`);
  return [{ problem: PROBLEM }];
}
