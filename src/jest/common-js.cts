/* eslint-disable @typescript-eslint/no-require-imports */
import url = require('node:url');
import type * as Babel from '@babel/types';

interface Path<Node> {
  node: Node;
  replaceWith(node: Babel.Node): void;
}

interface Api {
  types: typeof Babel;
  template: { expression(code: string): (parts: object) => Babel.Expression };
}

/** A Babel plugin for the package's own files. Jest runs them as CommonJS, which has no `import()` or `import.meta`. */
function commonJs({ types, template }: Api): object {
  const required = template.expression(
    'Promise.resolve().then(() => require(SOURCE)).then((found) => (found.__esModule ? found : { ...found, default: found }))',
  );
  return {
    visitor: {
      CallExpression(path: Path<Babel.CallExpression>) {
        if (path.node.callee.type === 'Import')
          path.replaceWith(required({ SOURCE: path.node.arguments[0] }));
      },
      MemberExpression(path: Path<Babel.MemberExpression>, { filename }: { filename: string }) {
        const { object, property } = path.node;
        if (object.type === 'MetaProperty' && types.isIdentifier(property, { name: 'url' }))
          path.replaceWith(types.stringLiteral(url.pathToFileURL(filename).href));
      },
    },
  };
}

export = commonJs;
