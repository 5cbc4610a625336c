import { parse } from '@babel/parser';
import type { Node, Program } from '@babel/types';

/** Undefined if the text is not valid JavaScript or TypeScript. */
export function parseSource(text: string, file: string): Program | undefined {
  try {
    return parse(text, {
      sourceType: 'unambiguous',
      plugins: /\.[cm]?ts$/.test(file) ? ['typescript'] : ['typescript', 'jsx'],
    }).program;
  } catch {
    return undefined;
  }
}

/** `node` and all inside it, not going into those that `enter` turns down. */
export function nodesIn(node: Node, enter: (inner: Node) => boolean = () => true): Node[] {
  const children = Object.entries(node)
    .filter(([key]) => !key.endsWith('Comments'))
    .flatMap(([, value]) => value as unknown)
    .filter((value): value is Node => typeof (value as Node | null)?.type === 'string');
  return [node, ...children.filter(enter).flatMap((child) => nodesIn(child, enter))];
}

/** The string literals that name the modules that a file imports. */
export function importsOf(program: Program): { value: string; start: number; end: number }[] {
  return program.body.flatMap((statement) => {
    const source = 'source' in statement ? statement.source : undefined;
    return source ? [{ value: source.value, start: source.start!, end: source.end! }] : [];
  });
}
