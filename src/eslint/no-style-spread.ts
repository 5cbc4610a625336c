import type { Rule, Scope } from 'eslint';
import { closest, defineRule, isCallOf, nameOf, outcomes, part, parts, type Node } from './syntax.ts';

export const noStyleSpread = defineRule({
  description: 'Disallow copying styles into one object, which cuts them off from theme changes.',
  messages: {
    spread: 'A copy of {{style}} stops following the theme. Combine styles in an array: [{{style}}, other].',
  },
  create(report, { sourceCode }) {
    const isSheet = (node: Node): boolean => {
      if (/^styles$|Styles$/.test(nameOf(node))) return true;
      for (
        let scope: Scope.Scope | null = sourceCode.getScope(node as unknown as Rule.Node);
        scope;
        scope = scope.upper
      ) {
        const variable = scope.set.get(nameOf(node));
        if (variable) return isCallOf(variable.defs[0]?.node.init, 'StyleSheet', 'create');
      }
      return false;
    };
    const isStyle = (node: Node): boolean => {
      // A style plugin is handed plain values, and has to return a copy.
      if (nameOf(node) === 'style') return !closest(node, (ancestor) => nameOf(ancestor) === 'onParsedStyle');
      const member = node.type === 'CallExpression' ? part(node, 'callee') : node;
      return member.type === 'MemberExpression' && isSheet(part(member, 'object'));
    };
    const flag = (style: Node): void =>
      report(style, 'spread', { style: sourceCode.getText(style as unknown as Rule.Node) });
    const check = (copied: unknown): void => outcomes(copied).filter(isStyle).forEach(flag);
    return {
      'ObjectExpression > SpreadElement': (spread) => check(spread.argument),
      CallExpression(call) {
        if (isCallOf(call, 'Object', 'assign')) check(call.arguments);
        if (isCallOf(call, 'StyleSheet', 'flatten'))
          outcomes(parts(call, 'arguments')).slice(0, 1).forEach(flag);
      },
    };
  },
});
