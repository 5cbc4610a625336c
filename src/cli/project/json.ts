import {
  applyEdits,
  type JSONPath,
  modify,
  parse,
  type ParseError,
  printParseErrorCode,
  stripComments,
} from 'jsonc-parser';
import { HaversackError } from '../../errors.ts';
import type { Project } from './project.ts';

/** Comments and trailing commas are fine. The result is not checked against `T`. */
export function readJson<T extends object>(project: Project, path: string): T | undefined {
  const text = project.read(path);
  if (text === undefined) return undefined;
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  const [first] = errors;
  if (!first && typeof value === 'object' && !Array.isArray(value)) return value as T;
  const where = first
    ? `, line ${text.slice(0, first.offset).split('\n').length}: ${printParseErrorCode(first.error)}`
    : '';
  throw new HaversackError(
    'validation',
    `${project.nameOf(path)} is not a valid JSON object${where}. Mend it, then run this again.`,
  );
}

/** Sets one value, and leaves the rest of the text as it is. `sorted` puts a new key in alphabetical order. */
export function editJson(
  project: Project,
  path: string,
  keys: JSONPath,
  value: unknown,
  sorted = false,
): void {
  const text = project.read(path)!;
  const indent = /^([ \t]+)["/]/m.exec(text)?.[1] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length, eol: '\n' };
  const getInsertionIndex = (others: string[]): number => {
    if (sorted) return others.filter((other) => other < keys.at(-1)!).length;
    // A key added after another would take over the comment at the end of that one's line.
    return stripComments(text) === text ? others.length : 0;
  };
  project.write(path, applyEdits(text, modify(text, keys, value, { formattingOptions, getInsertionIndex })));
}

export interface Manifest {
  name?: string;
  version?: string;
  type?: string;
  main?: string;
  packageManager?: string;
  babel?: unknown;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

export function manifestOf(project: Project): Manifest {
  return readJson<Manifest>(project, 'package.json')!;
}

export function dependsOn(manifest: Manifest, name: string): boolean {
  return name in { ...manifest.dependencies, ...manifest.devDependencies };
}
