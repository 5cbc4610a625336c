import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SHARED_PAGE = 'docs/getting-started.md';

/**
 * The fenced code blocks of a Markdown file. `name` is the file that a block's first line says it is.
 * @param {string} path
 * @returns {{ language: string, code: string, line: number, name: string | undefined }[]}
 */
export function examplesOf(path) {
  const text = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    line: text.slice(0, index).split('\n').length,
    name: /^\/\/ ([\w/-]+(?:\.test)?\.(?:tsx?|mjs))\n/.exec(code)?.[1],
  }));
}

/**
 * Writes out every ts, tsx and named example of the README and docs in `source`, a folder for each page. One whose
 * first line is `// name.ts` can be imported by others on its page; those of SHARED_PAGE, on any page.
 * @param {string} source
 * @param {string} scratch
 * @returns {{ page: string, line: number, file: string }[]}
 */
export function writeExamples(source, scratch) {
  const docs = readdirSync(join(source, 'docs'), { recursive: true }).map((name) => join('docs', name));
  const typed = (page) =>
    examplesOf(join(source, page)).filter(({ name, language }) => name ?? ['ts', 'tsx'].includes(language));
  const shared = typed(SHARED_PAGE).filter(({ name }) => name);
  const write = (page, { name, language, line, code }) => {
    const file = join(scratch, page, name ?? `line-${line}.${language}`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${code}\nexport {};\n`);
    return { page, line, file };
  };
  return ['README.md', ...docs.filter((name) => name.endsWith('.md'))].flatMap((page) => {
    for (const example of shared) write(page, example);
    return typed(page).map((example) => write(page, example));
  });
}
