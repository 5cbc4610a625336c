import { beforeAll, expect, test } from 'vitest';
import { root } from '../../scripts/run.mjs';
import { releasedFolder } from '../released/build.ts';
import { compile } from './compile.ts';
import { largeProgram } from './large-schema.ts';
import { LISTING_MISTAKES, MISTAKES, mistakesProgram } from './mistakes.ts';

const FILES = ['database.ts', 'released-program.ts', 'inspections.ts', 'relations.ts', 'admin.ts'];

let today, mistakes;
beforeAll(() => {
  today = compile(root, FILES, { 'mistaken.ts': mistakesProgram, 'large.ts': largeProgram });
  mistakes = today.problemsOf('mistaken.ts');
});

test.each(FILES)('in %s, types follow the schema and mistakes do not compile', (file) => {
  expect(today.problemsOf(file)).toEqual([]);
});

test('released-program.ts is a program that the release compiled', async () => {
  const released = compile(await releasedFolder(), ['released-program.ts']);
  expect(released.problemsOf('released-program.ts')).toEqual([]);
}, 400_000);

test.each(
  [
    ...MISTAKES.map((mistake) => [...mistake, 150]),
    ...LISTING_MISTAKES.map((mistake) => [...mistake, 350]),
  ].map((mistake, index) => [...mistake, index + 2]),
)('%s gives one short error, at %s', (_, at, says, longest, line) => {
  const problems = mistakes.filter((problem) => problem.line === line);
  expect(problems).toEqual([{ line, at, message: expect.stringContaining(says) }]);
  expect(problems[0].message).not.toContain('Zod');
  expect(problems[0].message.length).toBeLessThanOrEqual(longest);
});

test('thirty collections whose relations form circles are little work to check', () => {
  const before = today.program.getInstantiationCount();
  expect(today.problemsOf('large.ts')).toEqual([]);
  expect(today.program.getInstantiationCount() - before).toBeLessThan(1_500_000);
});

test('a package can export its schema and collections with declarations', () => {
  const file = today.program
    .getSourceFiles()
    .find(({ fileName }) => fileName.endsWith('types/inspections.ts'));
  expect(today.program.getDeclarationDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);
});
