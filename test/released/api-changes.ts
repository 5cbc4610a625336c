import ts from 'typescript';

/** Types that programs write values of, so that a new required member breaks them. */
const WRITTEN_BY_APPS = /(Options|Auth|Limits|Config)$/;

function tokensOf(node: ts.Node): string[] {
  if (node.getChildCount() === 0) return [node.getText()];
  // A caller never sees what a parameter is named, or how it is taken apart.
  const isName = (child: ts.Node): boolean => ts.isParameter(node) && child === node.name;
  return node.getChildren().flatMap((child) => (isName(child) ? ['parameter'] : tokensOf(child)));
}

function onlyAddsTo(before: ts.Node, after: ts.Node): boolean {
  const wanted = tokensOf(before).filter(Boolean);
  return (
    tokensOf(after).reduce((found, token) => found + Number(token === wanted[found]), 0) >= wanted.length
  );
}

function read(report: string) {
  const text = report.replaceAll('\r\n', '\n');
  const code = [...text.matchAll(/^```ts\n([^]*?)^```$/gm)].map(([, block]) => block).join('');
  return {
    statements: [...ts.createSourceFile('api.d.ts', code, ts.ScriptTarget.ES2022, true).statements],
    exports: [...text.matchAll(/^## (.*)\n\nExports: (.*)$/gm)].flatMap(([, entry, names]) =>
      names!.split(', ').map((name) => `${name} of ${entry}`),
    ),
  };
}

function nameOf(node: ts.Node): string | undefined {
  const named = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node;
  return (named as ts.NamedDeclaration).name?.getText();
}

const hasMembers = (node: ts.Node) => ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node);

function changesOf(before: ts.Statement, after: ts.Statement): string[] {
  const name = nameOf(before)!;
  if (!hasMembers(before) || !hasMembers(after))
    return onlyAddsTo(before, after) ? [] : [`${name} has changed`];
  const [old, current] = [[...before.members], [...after.members]];
  const heading = (node: typeof before) => [...(node.typeParameters ?? []), ...(node.heritageClauses ?? [])];
  const isKept = (part: ts.Node, among: ts.Node[]) =>
    among.some((other) => nameOf(other) === nameOf(part) && onlyAddsTo(part, other));
  const required = (members: ts.Node[]) =>
    members.filter((member) => !(member as ts.TypeElement).questionToken).map(nameOf);
  const demanded = WRITTEN_BY_APPS.test(name)
    ? required(current).filter((key) => !required(old).includes(key))
    : [];
  return [
    ...(heading(before).every((part) => isKept(part, heading(after))) ? [] : [`${name} has changed`]),
    ...old
      .filter((member) => !isKept(member, current))
      .map((member) => `${name}.${nameOf(member)} is gone or has changed`),
    ...demanded.map((key) => `${name}.${key} is newly required`),
  ];
}

/** Everything in the API report `before` that `after` has not kept. Members may be added, and unions and parameter lists grow. */
export function apiChanges(before: string, after: string): string[] {
  const [old, current] = [read(before), read(after)];
  return [
    ...old.exports
      .filter((name) => !current.exports.includes(name))
      .map((name) => `${name} is no longer exported`),
    ...old.statements.flatMap((statement) => {
      const namesakes = current.statements.filter((other) => nameOf(other) === nameOf(statement));
      const verdicts = namesakes.map((other) => changesOf(statement, other));
      return (
        verdicts.find((changes) => changes.length === 0) ?? verdicts[0] ?? [`${nameOf(statement)} is gone`]
      );
    }),
  ];
}
