import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './helpers.js';

const isPublic = ({ declarations = [] }) =>
  declarations.some(
    (each) =>
      each.getSourceFile().fileName.includes('/dist/') &&
      !(ts.getCombinedModifierFlags(each) & ts.ModifierFlags.NonPublicAccessibilityModifier),
  );

/**
 * What each entry of the built package exports, as TypeScript sees it. The `members` of an export are those of a class,
 * of an interface or of `t`.
 */
export function publicApi() {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.entries(exports)
    .filter(([, files]) => files.require)
    .map(([path, files]) => ({
      entry: `redder${path.slice(1)}`,
      file: join(ROOT, files.require.replace(/js$/, 'd.ts')),
    }));
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const nameAndComment = (symbol) => ({
    name: symbol.name,
    hasComment: resolved(symbol).getDocumentationComment(checker).length > 0,
  });

  function membersOf(symbol, name) {
    if (name === 't') return checker.getTypeOfSymbol(symbol).getProperties();
    const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) || name.endsWith('Options');
    return hasMembers ? checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isPublic) : [];
  }

  return entries.flatMap(({ entry, file }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map((alias) => {
      const symbol = resolved(alias);
      return {
        ...nameAndComment(symbol),
        entry,
        name: alias.name,
        isValue: Boolean(symbol.flags & ts.SymbolFlags.Value & ~ts.SymbolFlags.Enum),
        members: membersOf(symbol, alias.name).map(nameAndComment),
      };
    }),
  );
}
