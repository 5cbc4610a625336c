import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const pathTo = (file) => fileURLToPath(new URL(file, import.meta.url));

test('types follow the schema, and mistakes do not compile', () => {
  const { config } = ts.readConfigFile(pathTo('../../tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, pathTo('../..'));
  const program = ts.createProgram([pathTo('database.ts')], options);
  const problems = program
    .getSemanticDiagnostics(program.getSourceFile(pathTo('database.ts')))
    .map(({ file, start, messageText }) => {
      return `line ${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
  expect(problems).toEqual([]);
});
