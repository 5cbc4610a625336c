import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { HaversackError } from '../../errors.ts';
import { KIT_ROOT } from '../project/packages.ts';
import { importsOf, parseSource } from '../project/syntax.ts';
import { decodeText } from '../project/text-style.ts';

// The kit's own source in src/ui is the only registry. Files are named from there.
const SOURCE = join(KIT_ROOT, 'src/ui');

export interface Component {
  readonly name: string;
  readonly file: string;
  /** The statement that exports it from the folder's index. */
  readonly exportLine: string;
}

const withoutEnding = (path: string): string => path.replace(/\.tsx?$/, '');
const bare = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');
const read = (file: string): string => decodeText(readFileSync(join(SOURCE, file))).text;

export function allComponents(): Component[] {
  const index = read('index.ts');
  return parseSource(index, 'index.ts')!.body.flatMap((statement) => {
    if (statement.type !== 'ExportNamedDeclaration' || !statement.source || statement.exportKind === 'type')
      return [];
    const { value } = statement.source;
    const exportLine = index.slice(statement.start!, statement.end!).replace(value, withoutEnding(value));
    return statement.specifiers.flatMap((specifier) => {
      const isValue = specifier.type === 'ExportSpecifier' && specifier.exportKind !== 'type';
      return isValue ? [{ name: specifier.local.name, file: posix.normalize(value), exportLine }] : [];
    });
  });
}

/** `RadioCard`, `radio-card` and `radiocard` are the same. */
export function findComponent(typed: string): Component {
  const all = allComponents();
  const nearest = closest(
    bare(typed.slice(0, 100)),
    all.map(({ name }) => bare(name)),
  );
  const component = all.find(({ name }) => bare(name) === nearest)!;
  if (nearest === bare(typed) && /^[\w -]+$/.test(typed)) return component;
  const hint =
    distance(nearest, bare(typed.slice(0, 100))) <= 3
      ? `Did you mean ${component.name}?`
      : `The components are ${namesOfComponents()}.`;
  throw new HaversackError('not-found', `There is no component "${typed}". ${hint}`);
}

export function namesOfComponents(): string {
  return allComponents()
    .map(({ name }) => name)
    .filter((name) => /^[A-Z]/.test(name))
    .sort()
    .join(', ');
}

export function isInRegistry(file: string): boolean {
  return !file.includes('..') && existsSync(join(SOURCE, file));
}

/** A file as it is copied: the kit's other layers come from the package, and imports lose their endings. */
function copyOf(file: string): { text: string; needs: string[] } {
  let text = read(file);
  const needs: string[] = [];
  for (const { value, start, end } of importsOf(parseSource(text, file)!).reverse()) {
    if (!value.startsWith('.')) continue;
    const target = posix.join(posix.dirname(file), value);
    const layer = /^\.\.\/(\w+)\/index\.ts$/.exec(target)?.[1];
    if (!layer) needs.push(target);
    text =
      text.slice(0, start + 1) + (layer ? `haversack/${layer}` : withoutEnding(value)) + text.slice(end - 1);
  }
  return { text, needs };
}

/** The text of each of `files`, and of all that they import from the kit's components. */
export function withImports(files: Iterable<string>): Map<string, string> {
  const copies = new Map<string, string>();
  const pending = new Set(files);
  for (const file of pending) {
    const { text, needs } = copyOf(file);
    copies.set(file, text);
    for (const need of needs) pending.add(need);
  }
  return copies;
}
