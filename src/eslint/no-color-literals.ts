import { nearestColor, readColor } from './nearest-token.ts';
import { closest, defineRule, nameOf, outcomes, part, type Node } from './syntax.ts';

const COLOR_PROPERTY = /colors?$|^(fill|stroke)$/i;
const PAINT_PROPERTY = /shadow$|^(border|outline|background|filter)|backgroundImage$/i;
const COLOR_IN_TEXT = /#[\da-f]{3,8}\b|\b(?:rgb|hsl)a?\([^)]*\)/i;
/** Outside a style, "red" may be a word and "#123" a number, so only these forms count. */
const CERTAIN_COLOR = /^(#[\da-f]{6}([\da-f]{2})?|(rgb|hsl)a?\(.*\))$/i;

export const noColorLiterals = defineRule({
  description: 'Disallow colours written out, which stay the same when the theme changes.',
  messages: { literal: '{{color}} will not follow the theme. Use a token, such as {{token}}.' },
  create(report) {
    const check = (node: Node, text: unknown): void => {
      if (typeof text !== 'string' || text === 'transparent') return;
      const owner = closest(node, ({ type }) => type === 'Property' || type === 'JSXAttribute');
      const name = owner && outcomes(owner.value).includes(node) ? nameOf(owner) : '';
      const whole = COLOR_PROPERTY.test(name) || CERTAIN_COLOR.test(text);
      const written = whole ? text : PAINT_PROPERTY.test(name) ? COLOR_IN_TEXT.exec(text)?.[0] : undefined;
      const color = written ? readColor(written) : undefined;
      if (!written || !color || closest(node, definesTheme)) return;
      report(node, 'literal', {
        color: written,
        token: name === 'boxShadow' ? 'theme.shadow.md' : nearestColor(color, name),
      });
    };
    return {
      Literal: (node) => check(node, node.value),
      TemplateLiteral: (node) =>
        check(node, (node.quasis as { value: { raw: string } }[]).map(({ value }) => value.raw).join('0')),
    };
  },
});

function definesTheme(node: Node): boolean {
  return node.type === 'CallExpression' && nameOf(part(node, 'callee')) === 'createTheme';
}
