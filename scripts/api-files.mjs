// `npm run api` writes api-report.md and llms.txt from the types. With --check it fails if either is out of date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { readPublicApi } from './public-api.mjs';
import { root } from './run.mjs';

const fenced = (declarations, form) =>
  `\`\`\`ts\n${declarations.map((declaration) => declaration[form]).join('\n')}\n\`\`\``;

function sections(api, form) {
  return api.map(({ name, names, exported, supporting }) =>
    [
      `## ${name}`,
      `Exports: ${names.join(', ')}`,
      fenced(exported, form),
      ...(supporting.length > 0
        ? ['Types that these mention, which are not exported:', fenced(supporting, form)]
        : []),
    ].join('\n\n'),
  );
}

function mentionsAny(text) {
  const find = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, find);
  return find(ts.createSourceFile('api.d.ts', text, ts.ScriptTarget.ES2022));
}

const api = readPublicApi();
const read = (file) =>
  existsSync(join(root, file)) ? readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n') : '';
const files = {
  'api-report.md': [
    '# Public API',
    'Written by `npm run api`. A release may add to it, and must not break a program that uses it.',
    ...sections(api, 'text'),
  ],
  'llms.txt': [read('scripts/llms-introduction.md').trim(), ...sections(api, 'documented')],
};

const faults = api
  .flatMap(({ exported, supporting }) => [...exported, ...supporting])
  .filter(({ text }) => mentionsAny(text))
  .map(({ name }) => `${name} has \`any\` in its type.`);
for (const [file, parts] of Object.entries(files)) {
  const text = `${parts.join('\n\n')}\n`;
  if (!process.argv.includes('--check')) writeFileSync(join(root, file), text);
  else if (read(file) !== text)
    faults.push(`${file} is out of date. If the change is meant, run \`npm run api\` and commit it.`);
}
console.log(faults.join('\n') || `${Object.keys(files).join(' and ')} are current.`);
process.exitCode = faults.length > 0 ? 1 : 0;
