import { parseAssignments } from './assignments.js';
import { Cursor, isTypeName, isValueName, isWord } from './cursor.js';
import { isFault, type Source, type Token, unsupported } from './lexer.js';
import type { Import, ModuleSyntax } from './syntax.js';
import { parseBraces } from './value.js';

const TAGGINGS = ['explicit', 'implicit', 'automatic'] as const;

function hasHeader(source: Source): boolean {
  const cursor = new Cursor(source);
  while (!['DEFINITIONS', '::=', ''].includes(cursor.peek().text)) cursor.next();
  return cursor.sees('DEFINITIONS') || cursor.sees('::=', 'BEGIN');
}

function countFaults(source: Source): [number, () => ModuleSyntax[]] {
  try {
    const modules = parseFile(source);
    return [
      modules.flatMap(({ assignments }) => [...assignments.values()]).filter((each) => 'fault' in each).length,
      () => modules,
    ];
  } catch (error) {
    if (!isFault(error)) throw error;
    return [Infinity, () => parseFile(source)];
  }
}

/** The modules in one file. By X.680, `---- Title ----` is no comment; it counts as one only where that mends faults. */
export function parseModules(source: Source): ModuleSyntax[] {
  const [faults, strict] = countFaults(source);
  if (faults === 0 || !source.text.includes('----')) return strict();
  const [looseFaults, loose] = countFaults({ ...source, looseComments: true });
  return looseFaults < faults ? loose() : strict();
}

/** A file with no module header, as the Linux kernel has them, is one module. */
function parseFile(source: Source): ModuleSyntax[] {
  const cursor = new Cursor(source);
  if (!hasHeader(source)) {
    const at = cursor.peek();
    if (at.kind === 'end') throw cursor.unexpected('a module');
    const name = source.name.replace(/^.*[\\/]|\.[^.]*$/g, '');
    const header = { at, name, headerless: true, tagging: 'explicit', extensibilityImplied: false } as const;
    return [{ ...header, imports: new Map(), assignments: parseAssignments(cursor, '') }];
  }
  const modules: ModuleSyntax[] = [];
  do modules.push(parseModule(cursor));
  while (findsModule(cursor));
  return modules;
}

/** Goes on to the next module, past any prose that a standard has after one. False if there is none. */
function findsModule(cursor: Cursor): boolean {
  const first = cursor.peek();
  const begin = /^[^]*?\bBEGIN\b/.exec(first.source.text.slice(first.index));
  if (!begin) return false;
  for (let name = first; name.index < first.index + begin[0].length && name.kind !== 'end'; name = cursor.peek()) {
    cursor.next();
    if (isTypeName(name) && cursor.sees('{')) cursor.attempt(() => parseBraces(cursor));
    if (cursor.peek().kind === 'string') cursor.next();
    if (isTypeName(name) && cursor.sees('DEFINITIONS')) return (cursor.goTo(name), true);
  }
  // There is a BEGIN with no header, which the parser then reports; or it is in a comment.
  const isReal = cursor.peek().kind !== 'end';
  cursor.goTo(first);
  return isReal;
}

/** The numbers in a module's OID, which tell it where two standards spell its name differently (X.680 13.9). */
function parseModuleId(cursor: Cursor): string {
  const { at, end } = parseBraces(cursor);
  const text = at.source.text.slice(at.index + 1, end - 1).replace(/--.*?(--|$)/gm, ' ');
  return text
    .replace(/[a-z][\w-]*\s*\(\s*(\d+)\s*\)/g, ' $1 ')
    .trim()
    .split(/\s+/)
    .join('.');
}

/** X.680 13.1 */
function parseModule(cursor: Cursor): ModuleSyntax {
  const at = cursor.take(isTypeName, 'the name of a module');
  if (cursor.sees('MACRO')) throw unsupported(at, `macros (${at.text})`);
  const id = cursor.sees('{') ? parseModuleId(cursor) : undefined;
  if (cursor.peek().kind === 'string') cursor.next(); // its IRI
  cursor.expect('DEFINITIONS');
  if (cursor.peek(1).text === 'INSTRUCTIONS') cursor.accept(cursor.peek().text, 'INSTRUCTIONS'); // for other rules
  const tagging = TAGGINGS.find((name) => cursor.accept(name.toUpperCase(), 'TAGS')) ?? 'explicit';
  const extensibilityImplied = cursor.accept('EXTENSIBILITY', 'IMPLIED');
  cursor.expect('::=');
  cursor.expect('BEGIN');
  if (cursor.accept('EXPORTS', 'ALL')) {
    cursor.accept(';');
  } else if (cursor.accept('EXPORTS')) {
    cursor.skipTo(';');
    cursor.next();
  }
  const imports = cursor.accept('IMPORTS') ? parseImports(cursor) : new Map<string, Import>();
  const assignments = parseAssignments(cursor, 'END');
  if (cursor.sees('ENCODING-CONTROL')) while (!cursor.sees('END')) cursor.next();
  cursor.expect('END');
  return { at, id, name: at.text, headerless: false, tagging, extensibilityImplied, imports, assignments };
}

function parseImports(cursor: Cursor): Map<string, Import> {
  const imports = new Map<string, Import>();
  while (!cursor.accept(';')) {
    const symbols: Token[] = [];
    do {
      symbols.push(cursor.take(isWord, 'a name to import, or ";"'));
      cursor.accept('{', '}');
    } while (cursor.accept(','));
    cursor.expect('FROM');
    const from = cursor.take(isTypeName, 'the name of a module');
    // The module's OID may be a name, which is told from the next import by what follows it (X.680 13.16).
    const id = cursor.sees('{') ? parseModuleId(cursor) : undefined;
    if (!id && isValueName(cursor.peek()) && ![',', 'FROM', '{'].includes(cursor.peek(1).text)) cursor.next();
    if (cursor.accept('WITH')) cursor.next();
    for (const { text } of symbols) imports.set(text, { name: from.text, id });
  }
  return imports;
}
