import type { Rule } from 'eslint';

/** The parts of ESTree, JSX and TypeScript nodes that the rules read. ESLint's own types know only the first. */
export interface Node {
  type: string;
  parent: Node | null;
  name?: string | Node;
  value?: unknown;
  key?: Node;
  computed?: boolean;
  operator?: string;
  [part: string]: unknown;
}

export function part(node: Node, name: string): Node {
  return node[name] as Node;
}

export function parts(node: Node, name: string): Node[] {
  return (node[name] as (Node | null)[]).filter((each) => each !== null);
}

/** The name of an identifier, property, member or JSX attribute, if it is spelled out. */
export function nameOf(node: Node | null | undefined): string {
  if (!node) return '';
  if (node.type === 'Literal') return String(node.value);
  if (node.type === 'Property' || node.type === 'MemberExpression') {
    const key = part(node, node.type === 'Property' ? 'key' : 'property');
    return node.computed && key.type !== 'Literal' ? '' : nameOf(key);
  }
  return typeof node.name === 'string' ? node.name : nameOf(node.name);
}

export function closest(node: Node, matches: (ancestor: Node) => boolean): Node | undefined {
  for (let ancestor = node.parent; ancestor; ancestor = ancestor.parent)
    if (matches(ancestor)) return ancestor;
  return undefined;
}

export function isStyleAttribute(node: Node): boolean {
  return node.type === 'JSXAttribute' && /^style$|Style$/.test(nameOf(node));
}

export function isCallOf(node: Node | null | undefined, object: string, method: string): boolean {
  if (node?.type !== 'CallExpression') return false;
  const callee = part(node, 'callee');
  return (
    callee.type === 'MemberExpression' &&
    nameOf(part(callee, 'object')) === object &&
    nameOf(callee) === method
  );
}

const branches: Record<string, string[]> = {
  JSXExpressionContainer: ['expression'],
  TSAsExpression: ['expression'],
  TSSatisfiesExpression: ['expression'],
  TSNonNullExpression: ['expression'],
  ChainExpression: ['expression'],
  ConditionalExpression: ['consequent', 'alternate'],
  LogicalExpression: ['left', 'right'],
  ArrayExpression: ['elements'],
  ArrowFunctionExpression: ['body'],
  FunctionExpression: ['body'],
  BlockStatement: ['body'],
  IfStatement: ['consequent', 'alternate'],
  ReturnStatement: ['argument'],
};

/** The values that an expression can give: each side of a condition, each item of a list, each return of a function. */
export function outcomes(node: unknown): Node[] {
  if (Array.isArray(node)) return node.flatMap(outcomes);
  if (!node) return [];
  const current = node as Node;
  return branches[current.type]?.flatMap((name) => outcomes(current[name])) ?? [current];
}

type Report = (node: Node, messageId: string, data?: Record<string, string>) => void;

interface RuleDefinition {
  description: string;
  messages: Record<string, string>;
  create(report: Report, context: Rule.RuleContext): Record<string, (node: Node) => void>;
}

export function defineRule({ description, messages, create }: RuleDefinition): Rule.RuleModule {
  return {
    meta: { type: 'problem', docs: { description }, messages, schema: [] },
    create(context) {
      const report: Report = (node, messageId, data) =>
        context.report({ node: node as unknown as Rule.Node, messageId, data });
      return create(report, context) as unknown as Rule.RuleListener;
    },
  };
}
