import { readFileSync } from 'node:fs';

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
    name: /^\/\/ ([\w/-]+\.(?:tsx?|mjs))\n/.exec(code)?.[1],
  }));
}
