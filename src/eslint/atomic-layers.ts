import { dirname, relative, resolve } from 'node:path';
import { defineRule, nameOf, part, parts, type Node } from './syntax.ts';

const layers = ['atoms', 'molecules', 'organisms', 'templates'];

/** The innermost layer folder in a path, or -1. */
function layerOf(path: string): number {
  return (
    path
      .split(/[\\/]/)
      .map((folder) => layers.indexOf(folder.toLowerCase()))
      .filter((layer) => layer >= 0)
      .at(-1) ?? -1
  );
}

export const atomicLayers = defineRule({
  description: 'Disallow imports from a higher layer: atoms, then molecules, organisms and templates.',
  messages: {
    upward:
      '{{own}} cannot import from {{other}}. Move this component up to {{other}}, or pass the part in as a prop.',
  },
  create(report, { filename, cwd }) {
    // Relative to the project, which may itself sit in a folder named like a layer.
    const own = layerOf(relative(cwd, dirname(filename)));
    const check = (source: Node | null | undefined): void => {
      if (own < 0 || typeof source?.value !== 'string') return;
      const isAlias = /^(@\/|[~#]|src\/|@?(components|ui|atoms|molecules|organisms|templates)(\/|$))/.test(
        source.value,
      );
      const path = source.value.startsWith('.')
        ? relative(cwd, resolve(dirname(filename), source.value))
        : isAlias
          ? source.value.replace(/^[@~#]/, '')
          : '';
      const other = layerOf(path);
      if (other > own) report(source, 'upward', { own: layers[own]!, other: layers[other]! });
    };
    return {
      'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': (node) =>
        check(part(node, 'source')),
      CallExpression: (call) =>
        check(nameOf(part(call, 'callee')) === 'require' ? parts(call, 'arguments')[0] : undefined),
    };
  },
});
