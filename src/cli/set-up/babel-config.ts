import type { ArrayExpression, Node, Program } from '@babel/types';
import { manifestOf } from '../project/json.ts';
import type { Project } from '../project/project.ts';
import { nodesIn, parseSource } from '../project/syntax.ts';
import type { Finding } from './finding.ts';

const PRESET = 'haversack/babel';
const ENDINGS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'json'];
const FILES = [
  ...ENDINGS.map((ending) => `babel.config.${ending}`),
  '.babelrc',
  ...ENDINGS.map((ending) => `.babelrc.${ending}`),
];
const FRESH = `module.exports = function (api) {
  api.cache(true);
  return { presets: ['babel-preset-expo', '${PRESET}'] };
};
`;
const BY_HAND = `Add the preset last in the list:\n  presets: ['babel-preset-expo', '${PRESET}']`;
/** Lets JSON, comments and all, be read as code. */
const JSON_PREFIX = 'module.exports = ';

const isFunction = (node: Node): boolean => /Function|Method/.test(node.type);
const only = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined);

/** The literal that an expression comes to, if that is plain to see: through a variable, a cast, or a function with one `return`. */
function literalOf(node: Node | null | undefined, program: Program, depth = 0): Node | undefined {
  if (!node || depth > 10) return undefined;
  const follow = (next: Node | null | undefined): Node | undefined => literalOf(next, program, depth + 1);
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return follow(node.expression);
    case 'Identifier': {
      const declared = nodesIn(program).filter(
        (other) => 'id' in other && other.id?.type === 'Identifier' && other.id.name === node.name,
      );
      const declaration = only(declared);
      if (declaration?.type !== 'VariableDeclarator') return follow(declaration);
      const reassigned = nodesIn(program).some(
        (other) =>
          other.type === 'AssignmentExpression' &&
          nodesIn(other.left).some((part) => part.type === 'Identifier' && part.name === node.name),
      );
      return reassigned ? undefined : follow(declaration.init);
    }
    case 'ArrowFunctionExpression':
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      if (node.body.type !== 'BlockStatement') return follow(node.body);
      return follow(
        only(
          nodesIn(node.body, (inner) => !isFunction(inner)).filter(
            (inner) => inner.type === 'ReturnStatement',
          ),
        )?.argument,
      );
    default:
      return node;
  }
}

function propertyOf(object: Node | undefined, name: string, program: Program): Node | undefined {
  if (object?.type !== 'ObjectExpression') return undefined;
  for (const property of [...object.properties].reverse()) {
    // A spread after the property could replace it.
    if (property.type === 'SpreadElement') return undefined;
    const { key } = property;
    const matches =
      (key.type === 'Identifier' && key.name === name) ||
      (key.type === 'StringLiteral' && key.value === name);
    if (matches) return property.type === 'ObjectProperty' ? literalOf(property.value, program) : undefined;
  }
  return undefined;
}

function exportedConfig(program: Program, source: string): Node | undefined {
  const exported = program.body.flatMap((statement): Node[] => {
    if (statement.type === 'ExportDefaultDeclaration') return [statement.declaration];
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
      return [];
    const { left, right } = statement.expression;
    return source.slice(left.start!, left.end!) === 'module.exports' ? [right] : [];
  });
  return literalOf(only(exported), program);
}

/** Adds the preset after the last one, in the list's own layout and quotes. */
function withPreset(source: string, list: ArrayExpression, json: boolean): string {
  const quote = json ? '"' : (/['"]/.exec(source.slice(list.start!, list.end!))?.[0] ?? `'`);
  const item = quote + PRESET + quote;
  const last = list.elements.at(-1);
  if (!last) return source.slice(0, list.start! + 1) + item + source.slice(list.start! + 1);

  const tail = source.slice(last.end!, list.end!);
  const indent = /\n([ \t]*)$/.exec(source.slice(0, last.start!))?.[1];
  // The item has a line of its own, which may end in a comma and a comment.
  const [rest, comma] = /^[ \t]*(,?)[ \t]*(?:\/\/.*)?(?=\n)/.exec(tail) ?? [];
  if (indent === undefined || rest === undefined)
    return `${source.slice(0, last.end!)}, ${item}${source.slice(last.end!)}`;
  return `${source.slice(0, last.end!)}${comma ? '' : ','}${rest}\n${indent}${item}${comma}${source.slice(last.end! + rest.length)}`;
}

export function patchBabelConfig(project: Project): Finding[] {
  const manifest = manifestOf(project);
  const file = FILES.find((name) => project.has(name)) ?? (manifest.babel ? 'package.json' : undefined);
  const problem = `${file ?? 'Babel'} lacks the preset ${PRESET}, without which components have no styles.`;
  if (!file) {
    project.write(manifest.type === 'module' ? 'babel.config.cjs' : 'babel.config.js', FRESH);
    return [{ problem }];
  }

  const json = file.endsWith('.json') || file === '.babelrc';
  const source = (json ? JSON_PREFIX : '') + project.read(file)!;
  const program = parseSource(source, file);
  if (!program) return [{ problem: `${file} has a syntax error, so it was left alone.`, byHand: BY_HAND }];
  const mentions = (text: string): boolean =>
    nodesIn(program).some((node) => node.type === 'StringLiteral' && node.value === text);
  if (mentions(PRESET)) return [];
  if (mentions('react-native-unistyles/plugin')) {
    return [
      {
        problem,
        byHand: `The preset brings Unistyles' plugin and takes its options, so remove that from plugins.\n${BY_HAND}`,
      },
    ];
  }

  const config = exportedConfig(program, source);
  const presets = propertyOf(
    file === 'package.json' ? propertyOf(config, 'babel', program) : config,
    'presets',
    program,
  );
  if (presets?.type !== 'ArrayExpression') return [{ problem, byHand: BY_HAND }];
  project.write(file, withPreset(source, presets, json).slice(json ? JSON_PREFIX.length : 0));
  return [{ problem }];
}
