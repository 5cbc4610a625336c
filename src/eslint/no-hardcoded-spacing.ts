import { nearestSpacing, SPACING_PROPERTY } from './nearest-token.ts';
import {
  closest,
  defineRule,
  isCallOf,
  isStyleAttribute,
  nameOf,
  outcomes,
  part,
  parts,
  type Node,
} from './syntax.ts';

export const noHardcodedSpacing = defineRule({
  description: 'Disallow numbers as margins, paddings and gaps, which do not scale with the window.',
  messages: { spacing: 'Use {{token}} for {{property}}, not {{size}}.' },
  create: (report) => ({
    Property(property) {
      const name = nameOf(property);
      if (!SPACING_PROPERTY.test(name) || property.parent?.type !== 'ObjectExpression') return;
      if (!closest(property, (node) => isStyleAttribute(node) || isCallOf(node, 'StyleSheet', 'create')))
        return;
      for (const value of values(property)) {
        const size = sizeOf(value);
        if (size)
          report(value, 'spacing', { token: nearestSpacing(size), property: name, size: String(size) });
      }
    },
  }),
});

/** A property's values, at each breakpoint if it has several. */
function values(property: Node): Node[] {
  return outcomes(property.value).flatMap((value) =>
    value.type === 'ObjectExpression' ? parts(value, 'properties').flatMap(values) : value,
  );
}

function sizeOf(node: Node): number {
  if (node.type === 'UnaryExpression' && node.operator === '-') return -sizeOf(part(node, 'argument'));
  if (node.type !== 'Literal') return 0;
  return /^-?[\d.]+(px)?$/.test(String(node.value)) ? parseFloat(String(node.value)) : 0;
}
