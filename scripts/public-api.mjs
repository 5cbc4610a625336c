// Reads the public API from the built type declarations.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { root } from './run.mjs';

/** @typedef {{ name: string, text: string, documented: string }} Declaration */
/** @typedef {{ name: string, names: string[], exported: Declaration[], supporting: Declaration[] }} Entry */

const dist = join(root, 'dist');

/** The statement that a declaration stands in, if it is one of ours and at the top of its file. */
function statementOf(declaration) {
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const inDist = !relative(dist, statement.getSourceFile().fileName).startsWith('..');
  return inDist && statement.parent && ts.isSourceFile(statement.parent) ? statement : undefined;
}

function describe(statement) {
  const print = (removeComments) =>
    ts
      .createPrinter({ removeComments, newLine: ts.NewLineKind.LineFeed })
      .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
      .replace(/^(?:export )?(?:declare )?/gm, '')
      .replace(/import\(["']\.[^)]*\)\./g, '')
      .replace(/^(?: {4})+/gm, (indent) => indent.slice(indent.length / 2))
      .trim();
  const name = (statement.name ?? statement.declarationList.declarations[0].name).getText();
  return { name, text: print(true), documented: print(false) };
}

/** @returns {Entry[]} Each entry point's exports, and the unexported types that they mention. */
export function readPublicApi() {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.entries(manifest.exports).filter(([, target]) => target.types);
  const options = { module: ts.ModuleKind.Preserve, target: ts.ScriptTarget.ES2022, types: [] };
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(root, types)),
    options,
  );
  const checker = program.getTypeChecker();
  const statementsOf = (symbol) => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return (target?.declarations ?? []).flatMap((declaration) => statementOf(declaration) ?? []);
  };
  const modules = entries.map(([path, { types }]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, types)));
    const whole = module.exports.get(ts.InternalSymbolName.ExportEquals);
    const symbols = whole ? [whole] : checker.getExportsOfModule(module);
    return {
      name: join(manifest.name, path).replaceAll('\\', '/'),
      symbols,
      exported: new Set(symbols.flatMap(statementsOf)),
    };
  });

  const listed = new Set(modules.flatMap(({ exported }) => [...exported]));
  const sorted = (statements) =>
    [...statements].map(describe).sort((a, b) => (a.name + a.text < b.name + b.text ? -1 : 1));
  return modules.map(({ name, symbols, exported }) => {
    const supporting = [];
    const visit = (node) => {
      for (const statement of ts.isIdentifier(node) ? statementsOf(checker.getSymbolAtLocation(node)) : []) {
        if (listed.has(statement)) continue;
        listed.add(statement);
        supporting.push(statement);
        visit(statement);
      }
      ts.forEachChild(node, visit);
    };
    exported.forEach(visit);
    return {
      name,
      names: symbols.map((symbol) => symbol.name).sort(),
      exported: sorted(exported),
      supporting: sorted(supporting),
    };
  });
}
