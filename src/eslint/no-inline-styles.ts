import { nearestColor, nearestSpacing, readColor, SPACING_PROPERTY } from './nearest-token.ts';
import { defineRule, isStyleAttribute, nameOf, outcomes, part, parts, type Node } from './syntax.ts';

export const noInlineStyles = defineRule({
  description: 'Disallow style objects written in JSX, which themes and style plugins cannot reach.',
  messages: {
    inline:
      'Move this style into StyleSheet.create, where it follows the theme{{tokens}}. Pass changing values to a style function.',
  },
  create: (report) => ({
    JSXAttribute(attribute) {
      if (!isStyleAttribute(attribute)) return;
      for (const style of outcomes(attribute.value)) {
        if (style.type !== 'ObjectExpression' || parts(style, 'properties').length === 0) continue;
        const tokens = parts(style, 'properties').flatMap(suggestion);
        report(style, 'inline', { tokens: tokens.length > 0 ? `, and use ${tokens.join(', ')}` : '' });
      }
    },
  }),
});

function suggestion(property: Node): string[] {
  if (property.type !== 'Property') return [];
  const name = nameOf(property);
  const { value } = part(property, 'value');
  if (typeof value === 'number' && value !== 0 && SPACING_PROPERTY.test(name))
    return [`${nearestSpacing(value)} for ${name}`];
  const color = typeof value === 'string' && value !== 'transparent' ? readColor(value) : undefined;
  return color ? [`${nearestColor(color, name)} for ${name}`] : [];
}
