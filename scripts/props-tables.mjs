// Rewrites the props tables in docs/components from the components' types. With --check, fails if one is out of date.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import prettier from 'prettier';
import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));
const entry = join(root, 'src/ui/index.ts');
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const program = ts.createProgram([entry], ts.parseJsonConfigFileContent(config, ts.sys, root).options);
const checker = program.getTypeChecker();

const components = new Map(
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((symbol) => checker.getAliasedSymbol(symbol))
    .filter((symbol) => symbol.flags & ts.SymbolFlags.Function && /^[A-Z]/.test(symbol.name))
    .map((symbol) => [symbol.name, symbol]),
);

const isOwn = (prop) => !program.isSourceFileFromExternalLibrary(prop.declarations[0].getSourceFile());
// Read from the declaration, because the checker would fill a gap with React Native's comment.
const comment = (symbol) =>
  ts.getTextOfJSDocComment(ts.getJSDocCommentsAndTags(symbol.declarations[0]).find(ts.isJSDoc)?.comment) ??
  '';
const cell = (text) => text.replace(/\s+/g, ' ').replaceAll('|', '\\|');

/** Spells out unions of words, whose aliases a reader cannot look up. Other types stay as written. */
function typeText(prop) {
  const type = checker.getTypeOfSymbol(prop);
  const members = (type.isUnion() ? type.types : [type]).filter(
    (each) => !(each.flags & ts.TypeFlags.Undefined),
  );
  const words = members
    .filter((each) => each.isLiteral())
    .map((each) => (each.isStringLiteral() ? `'${each.value}'` : String(each.value)));
  const booleans = members.filter((each) => each.flags & ts.TypeFlags.BooleanLiteral);
  if (words.length === 0 || words.length + booleans.length < members.length)
    return prop.declarations[0].type.getText();
  const named = words.filter((word) => !/^'p\d+'$/.test(word)).sort(byScale);
  return [
    ...(booleans.length > 0 ? ['boolean'] : []),
    ...named,
    ...(named.length < words.length ? ['SpacingToken'] : []),
  ].join(' | ');
}

// The compiler orders a union by where it first met each word, which any edit can change.
const scale = ['none', 'xs', 'sm', 'md', 'lg', 'xl', 'full'].map((word) => `'${word}'`);
const byScale = (a, b) => scale.indexOf(a) - scale.indexOf(b) || a.localeCompare(b, 'en');

function table(name) {
  const component = components.get(name);
  if (!component)
    throw new Error(`The docs have a props table for ${name}, which haversack/ui does not export.`);
  const props = checker.getTypeAtLocation(component.valueDeclaration.parameters[0]).getProperties();
  const required = (prop) => !(prop.flags & ts.SymbolFlags.Optional);
  const rows = props
    .filter(isOwn)
    .sort((a, b) => required(b) - required(a) || a.name.localeCompare(b.name, 'en'))
    .map((prop) => {
      const fallback = ts.displayPartsToString(
        prop.getJsDocTags(checker).find((tag) => tag.name === 'default')?.text,
      );
      const columns = [
        `\`${prop.name}\``,
        `\`${typeText(prop)}\``,
        required(prop) ? 'required' : fallback && `\`${fallback}\``,
        comment(prop),
      ];
      return `| ${columns.map(cell).join(' | ')} |`;
    });
  const parents = props.filter((prop) => !isOwn(prop)).map((prop) => prop.declarations[0].parent.name?.text);
  const base = ['TextInput', 'Pressable', 'Text', 'View'].find((each) => parents.includes(`${each}Props`));
  const inherited = base ? `\n\nIt also takes the props of React Native's \`${base}\`.` : '';
  return `${comment(component)}\n\n| Prop | Type | Default | Notes |\n|---|---|---|---|\n${rows.join('\n')}${inherited}`;
}

const folder = join(root, 'docs/components');
const undocumented = new Set(components.keys());
const stale = [];
for (const file of readdirSync(folder)) {
  const filepath = join(folder, file);
  const before = readFileSync(filepath, 'utf8').replaceAll('\r\n', '\n');
  const filled = before.replace(/<!-- props: (\w+) -->[^]*?<!-- end props -->/g, (_, name) => {
    undocumented.delete(name);
    return `<!-- props: ${name} -->\n\n${table(name)}\n\n<!-- end props -->`;
  });
  const after = await prettier.format(filled, { ...(await prettier.resolveConfig(filepath)), filepath });
  if (after === before) continue;
  if (process.argv.includes('--check')) stale.push(file);
  else writeFileSync(filepath, after);
}

if (stale.length > 0)
  console.error(`Out of date in docs/components: ${stale.join(', ')}. Run \`npm run docs:props\`.`);
if (undocumented.size > 0)
  console.error(`No props table in docs/components for: ${[...undocumented].join(', ')}.`);
process.exitCode = stale.length + undocumented.size > 0 ? 1 : 0;
