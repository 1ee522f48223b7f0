import { Cursor, isTypeName, isValueName } from './cursor.js';
import { errorAt, type Source, type Token, tokenize, unsupported } from './lexer.js';
import { ONE_WORD_TYPES, parseType, skipActions } from './parse-type.js';
import { parseValue } from './parse-value.js';
import type { Assignment, ModuleSyntax } from './syntax.js';

const TAGGINGS = ['explicit', 'implicit', 'automatic'] as const;
const isWord = (token: Token): boolean => token.kind === 'word';

function hasHeader(source: Source): boolean {
  const cursor = new Cursor(tokenize(source));
  while (!['DEFINITIONS', '::=', ''].includes(cursor.peek().text)) cursor.next();
  return cursor.sees('DEFINITIONS') || cursor.sees('::=', 'BEGIN');
}

/** The modules in one file. A file with no module header, as the Linux kernel has them, is one module. */
export function parseModules(source: Source): ModuleSyntax[] {
  const cursor = new Cursor(tokenize(source));
  if (!hasHeader(source)) {
    const at = cursor.peek();
    if (at.kind === 'end') throw cursor.unexpected('a module');
    const name = source.name.replace(/^.*[\\/]|\.[^.]*$/g, '');
    const header = { at, name, headerless: true, tagging: 'explicit', extensibilityImplied: false } as const;
    return [{ ...header, imports: new Map(), assignments: parseAssignments(cursor, '') }];
  }
  const modules: ModuleSyntax[] = [];
  while (cursor.peek().kind !== 'end') modules.push(parseModule(cursor));
  return modules;
}

/** X.680 13.1 */
function parseModule(cursor: Cursor): ModuleSyntax {
  const at = cursor.take(isTypeName, 'the name of a module');
  if (cursor.sees('MACRO')) throw unsupported(at, `macros (${at.text})`);
  if (cursor.sees('{')) parseValue(cursor);
  if (cursor.peek().kind === 'string') cursor.next(); // its IRI
  cursor.expect('DEFINITIONS');
  const tagging = TAGGINGS.find((name) => cursor.accept(name.toUpperCase(), 'TAGS')) ?? 'explicit';
  const extensibilityImplied = cursor.accept('EXTENSIBILITY', 'IMPLIED');
  cursor.expect('::=');
  cursor.expect('BEGIN');
  if (cursor.accept('EXPORTS')) {
    cursor.skipTo(';');
    cursor.next();
  }
  const imports = cursor.accept('IMPORTS') ? parseImports(cursor) : new Map<string, Token>();
  const assignments = parseAssignments(cursor, 'END');
  cursor.expect('END');
  return { at, name: at.text, headerless: false, tagging, extensibilityImplied, imports, assignments };
}

function parseImports(cursor: Cursor): Map<string, Token> {
  const imports = new Map<string, Token>();
  while (!cursor.accept(';')) {
    const symbols: Token[] = [];
    do {
      symbols.push(cursor.take(isWord, 'a name to import, or ";"'));
      if (cursor.sees('{')) throw unsupported(symbols.at(-1)!, `parameterized types (${symbols.at(-1)!.text})`);
    } while (cursor.accept(','));
    cursor.expect('FROM');
    const from = cursor.take(isTypeName, 'the name of a module');
    // The module's OID may be a name, which is told from the next import by what follows it (X.680 13.16).
    if (cursor.sees('{') || (isValueName(cursor.peek()) && ![',', 'FROM'].includes(cursor.peek(1).text)))
      parseValue(cursor);
    if (cursor.accept('WITH')) cursor.next();
    for (const { text } of symbols) imports.set(text, from);
  }
  return imports;
}

function parseAssignments(cursor: Cursor, end: string): Map<string, Assignment> {
  const assignments = new Map<string, Assignment>();
  while (!cursor.sees(end)) {
    const assignment = parseAssignment(cursor);
    // The kernel lets OPTIONAL and an action follow a whole type, where they mean nothing here.
    if (end === '' && cursor.accept('OPTIONAL')) skipActions(cursor);
    const { text } = assignment.at;
    if (assignments.has(text)) throw errorAt(assignment.at, `${text} is defined twice`);
    // Modules from 1988 define the string types that came later, for the compilers of their day.
    if (!ONE_WORD_TYPES.has(text)) assignments.set(text, assignment);
  }
  return assignments;
}

function parseAssignment(cursor: Cursor): Assignment {
  const at = cursor.take(isWord, 'an assignment or "END"');
  if (cursor.sees('MACRO')) throw unsupported(at, `macros (${at.text})`);
  if (cursor.sees('{')) throw unsupported(at, `parameterized types (${at.text})`);
  if (isTypeName(at)) {
    if (isTypeName(cursor.peek()) && cursor.peek(1).text === '::=' && cursor.peek(2).text === '{') {
      throw unsupported(at, `information object sets and value sets (${at.text})`);
    }
    cursor.expect('::=');
    return { at, type: parseType(cursor) };
  }
  const type = parseType(cursor);
  // By convention a class or a macro is named in capitals, and its instances are written in words of its own.
  if (type.kind === 'reference' && !/[a-z]/.test(type.at.text)) {
    if (isTypeName(cursor.peek())) throw unsupported(type.at, `macros (${type.at.text})`);
    const first = cursor.peek(2);
    if (cursor.sees('::=', '{') && (first.text === '&' || (isTypeName(first) && cursor.peek(3).text !== '.'))) {
      throw unsupported(type.at, `information object classes (${type.at.text})`);
    }
  }
  cursor.expect('::=');
  return { at, type, value: parseValue(cursor) };
}
