import type { Asn1Error } from '../../index.js';
import { parseAssignments, refuseMacro, skipSemicolons } from './assignments.js';
import { Cursor } from './cursor.js';
import { HEAP_COST, isFault, takeMemory, warnAt } from './faults.js';
import { isValueName, isWord, type Token } from './lexer.js';
import type { Source } from './source.js';
import type { Import, ModuleSyntax } from './syntax.js';
import { parseBraces } from './value.js';

const TAGGINGS = ['explicit', 'implicit', 'automatic'] as const;

/** One way of reading a file, and what came of it. */
type Reading = { modules: ModuleSyntax[]; faults: number } | { error: Asn1Error; faults: number };

function tryReading(source: Source): Reading {
  try {
    const modules = parseFile(source);
    const assignments = modules.flatMap((module) => [...module.assignments.values()]);
    return { modules, faults: assignments.filter((each) => 'fault' in each).length };
  } catch (error) {
    if (!isFault(error)) throw error;
    return { error, faults: Infinity };
  }
}

/** The modules in one file. By X.680, `---- Title ----` is no comment; it counts as one only where that mends faults. */
export function parseModules(source: Source): ModuleSyntax[] {
  takeMemory({ source, index: 0 }, HEAP_COST.character * source.text.length);
  let reading = tryReading(source);
  const hyphens = source.text.indexOf('----');
  if (reading.faults > 0 && hyphens >= 0) {
    const looseSource = { ...source, looseComments: true, warnings: new Map(), instructionSpans: [] };
    warnAt({ source: looseSource, index: hyphens }, 'each row of hyphens in this file is read as one "--"');
    const loose = tryReading(looseSource);
    if (loose.faults < reading.faults) reading = loose;
  }
  if ('error' in reading) throw reading.error;
  return reading.modules;
}

function hasHeader(source: Source): boolean {
  const cursor = new Cursor(source);
  while (!cursor.seesAny(['DEFINITIONS', '::=']) && !cursor.atEnd()) cursor.skip();
  return cursor.sees('DEFINITIONS') || cursor.sees('::=', 'BEGIN');
}

function parseFile(source: Source): ModuleSyntax[] {
  const cursor = new Cursor(source);
  if (!hasHeader(source)) return [parseHeaderless(cursor, source)];
  const modules: ModuleSyntax[] = [];
  do modules.push(parseModule(cursor));
  while (goesToNextModule(cursor));
  return modules;
}

/** A file with no module header, as the Linux kernel has them, is one module with the file's name. */
function parseHeaderless(cursor: Cursor, source: Source): ModuleSyntax {
  if (cursor.atEnd()) throw cursor.unexpected('a module');
  return {
    at: cursor.peek(),
    name: source.name.replace(/^.*[\\/]|\.[^.]*$/g, ''),
    headerless: true,
    tagging: 'explicit',
    extensibilityImplied: false,
    imports: new Map(),
    importedModules: new Map(),
    assignments: parseAssignments(cursor, ''),
  };
}

/** Steps over one word, and over an OID and an IRI after it. True if they were the start of a module's header. */
function skipsModuleName(cursor: Cursor): boolean {
  if (!isWord(cursor.skip())) return false;
  if (cursor.sees('{')) cursor.attempt(() => parseBraces(cursor));
  if (cursor.peek().kind === 'string') cursor.skip();
  return cursor.sees('DEFINITIONS');
}

/** Prose after a module is harmless, but an assignment there was probably meant to count. */
function warnOfAssignmentOutside(first: Token, end: number): void {
  const { source } = first;
  const outside = source.text
    .slice(first.index, end)
    .replace(/--.*|\/\*[^]*?(\*\/|$)/g, (comment) => ' '.repeat(comment.length));
  const found = outside.indexOf('::=');
  if (found >= 0) warnAt({ source, index: first.index + found }, 'an assignment after END is ignored');
}

/** Goes on to the next module, past any prose that a standard has after one. False if there is none. */
function goesToNextModule(cursor: Cursor): boolean {
  const first = cursor.peek();
  const { text } = first.source;
  const beginWord = /\bBEGIN\b/g;
  beginWord.lastIndex = first.index;
  const begin = beginWord.exec(text)?.index ?? -1;
  while (cursor.peek().index <= begin && !cursor.atEnd()) {
    const name = cursor.peek();
    if (!skipsModuleName(cursor)) continue;
    warnOfAssignmentOutside(first, name.index);
    cursor.goTo(name);
    return true;
  }
  // A BEGIN with no header is left for the parser to report, unless it was in a comment.
  const hasBareBegin = begin >= 0 && !cursor.atEnd();
  if (hasBareBegin) cursor.goTo(first);
  else warnOfAssignmentOutside(first, text.length);
  return hasBareBegin;
}

/** The numbers in a module's OID, which tell it where two standards spell its name differently (X.680 13.9). */
function parseModuleId(cursor: Cursor): string | undefined {
  if (!cursor.sees('{')) return undefined;
  const { at, end } = parseBraces(cursor);
  const arcs = at.source.text.slice(at.index + 1, end - 1).replace(/--.*?(--|$)/gm, ' ');
  const numbers = arcs.replace(/[a-z][\w-]*\s*\(\s*(\d+)\s*\)/g, ' $1 ');
  return numbers.trim().split(/\s+/).join('.');
}

/** Reads the `XER INSTRUCTIONS` of a header. True if brackets in the module then hold something else than tags. */
function acceptInstructions(cursor: Cursor): boolean {
  const rules = cursor.peek().text;
  return cursor.accept(rules, 'INSTRUCTIONS') && rules !== 'TAG';
}

/** X.680 13.1. It wants a capital in a module's name, which Heimdal's modules do not have. */
function parseModule(cursor: Cursor): ModuleSyntax {
  const at = cursor.take(isWord, 'the name of a module');
  refuseMacro(cursor, at);
  const id = parseModuleId(cursor);
  if (cursor.peek().kind === 'string') cursor.skip(); // its IRI
  cursor.expect('DEFINITIONS');
  const span = { start: at.index, end: Infinity };
  if (acceptInstructions(cursor)) at.source.instructionSpans.push(span);
  const tagging = TAGGINGS.find((name) => cursor.accept(name.toUpperCase(), 'TAGS')) ?? 'explicit';
  const extensibilityImplied = cursor.accept('EXTENSIBILITY', 'IMPLIED');
  cursor.expect('::=');
  cursor.expect('BEGIN');

  skipSemicolons(cursor);
  skipExports(cursor);
  skipSemicolons(cursor);
  const { imports, importedModules } = parseImports(cursor);
  const assignments = parseAssignments(cursor, 'END');
  if (cursor.sees('ENCODING-CONTROL')) {
    while (!cursor.sees('END')) cursor.skip();
  }
  span.end = cursor.peek().index;
  cursor.expect('END');
  const name = at.text;
  return { at, id, name, headerless: false, tagging, extensibilityImplied, imports, importedModules, assignments };
}

/** Every name can be imported, whether or not it is listed here. */
function skipExports(cursor: Cursor): void {
  if (!cursor.accept('EXPORTS')) return;
  if (!cursor.accept('ALL')) cursor.skipTo(';');
  cursor.accept(';');
}

/** What follows FROM. */
function parseImportedModule(cursor: Cursor): Import {
  const name = cursor.take(isWord, 'the name of a module').text;
  const id = parseModuleId(cursor);
  // The module's OID may be a name, which is told from the next import by what follows it (X.680 13.16).
  const hasNamedId = !id && isValueName(cursor.peek()) && ![',', 'FROM', '{'].includes(cursor.peek(1).text);
  if (hasNamedId) cursor.skip();
  if (cursor.accept('WITH')) cursor.skip(); // SUCCESSORS or DESCENDANTS
  return { name, id };
}

function parseImports(cursor: Cursor): Pick<ModuleSyntax, 'imports' | 'importedModules'> {
  const imports = new Map<string, Import[]>();
  const importedModules = new Map<string, Import>();
  if (!cursor.accept('IMPORTS')) return { imports, importedModules };
  while (!cursor.accept(';')) {
    const symbols: string[] = [];
    do {
      symbols.push(cursor.take(isWord, 'a name to import, or ";"').text);
      cursor.accept('{', '}');
    } while (cursor.accept(','));
    cursor.expect('FROM');
    const from = parseImportedModule(cursor);
    importedModules.set(from.name, from);
    for (const symbol of symbols) {
      const others = imports.get(symbol);
      if (others) others.push(from);
      else imports.set(symbol, [from]);
    }
  }
  return { imports, importedModules };
}
