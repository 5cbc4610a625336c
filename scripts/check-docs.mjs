// Type-checks every ts, tsx and named example in the README and docs against the built entry points.
// An example whose first line is `// name.ts` can be imported by others on its page; those of SHARED_PAGE, on any page.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { examplesOf } from './doc-examples.mjs';
import { root } from './run.mjs';

const SHARED_PAGE = 'docs/getting-started.md';
const scratch = join(root, 'dist-docs');

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => join('docs', name)),
];
const typed = (page) =>
  examplesOf(join(root, page)).filter(({ name, language }) => name ?? ['ts', 'tsx'].includes(language));
const shared = typed(SHARED_PAGE).filter(({ name }) => name);

const origins = new Map();
rmSync(scratch, { recursive: true, force: true });
for (const page of pages.filter((name) => name.endsWith('.md'))) {
  const folder = join(scratch, page);
  mkdirSync(folder, { recursive: true });
  for (const { name, code } of shared) writeFileSync(join(folder, name), code);
  for (const { name, language, line, code } of typed(page)) {
    const file = join(folder, name ?? `line-${line}.${language}`);
    mkdirSync(join(file, '..'), { recursive: true });
    writeFileSync(file, `${code}\nexport {};\n`);
    origins.set(file, { page, line });
  }
}

const program = ts.createProgram([...origins.keys()], {
  strict: true,
  noEmit: true,
  checkJs: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.ReactJSX,
  types: ['node'],
});
const problems = ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
  const origin =
    file && (origins.get(join(file.fileName)) ?? { page: relative(root, file.fileName), line: 0 });
  const place = origin
    ? `${origin.page}:${origin.line + 1 + file.getLineAndCharacterOfPosition(start).line}: `
    : '';
  return place + ts.flattenDiagnosticMessageText(messageText, '\n');
});
rmSync(scratch, { recursive: true });

console.log(problems.join('\n') || `${origins.size} examples compile.`);
process.exitCode = problems.length > 0 ? 1 : 0;
