import type { Asn1Error } from '../../index.js';
import type { Cursor } from './cursor.js';
import { errorAt, isFault, keepFault, unsupported, warnAt } from './faults.js';
import { ONE_WORD_TYPES } from './keywords.js';
import { isTypeName, isWord, type Token } from './lexer.js';
import { positionOf } from './source.js';
import type { Assignment, Faulty, Parameter, TypeSyntax } from './syntax.js';
import { parseType, skipActions } from './type.js';
import { parseBraces, parseValue } from './value.js';

/** More faults than this, and the file is something else than ASN.1. */
const MAX_FAULTS = 10_000;

/** The first words of instances of the common macros: those of ROSE (X.219), the directory and SNMP. */
const MACRO_WORDS = 'ARGUMENT PARAMETER RESULT ERRORS LINKED BIND UNBIND WITH STATUS DISPLAY-HINT SYNTAX'.split(' ');

/** X.683 8.3 */
function parseParameter(cursor: Cursor): Parameter {
  const isNameAlone = [',', '}'].includes(cursor.peek(1).text);
  const governor = isNameAlone ? undefined : parseType(cursor);
  if (governor) cursor.expect(':');
  return { at: cursor.take(isWord, 'the name of a parameter'), governor };
}

/** By convention a macro is named in capitals, and its instances are written in words of its own. */
function mayBeMacro(type: TypeSyntax): boolean {
  return type.kind === 'reference' && !/[a-z]/.test(type.at.text);
}

const unsupportedMacro = (name: Token): Asn1Error => unsupported(name, `macros (${name.text})`);

/** Refuses `NAME MACRO`, once the name is read. */
export function refuseMacro(cursor: Cursor, name: Token): void {
  if (cursor.sees('MACRO')) throw unsupportedMacro(name);
}

/** All up to and with `::=`. */
function parseHead(cursor: Cursor): { at: Token; parameters?: Parameter[]; governor?: TypeSyntax } {
  const at = cursor.take(isWord, 'an assignment or "END"');
  refuseMacro(cursor, at);
  const parameters = cursor.sees('{') ? cursor.braced(() => parseParameter(cursor)) : undefined;
  const governor = isTypeName(at) && cursor.sees('::=') ? undefined : parseType(cursor);
  if (governor && mayBeMacro(governor) && isTypeName(cursor.peek())) throw unsupportedMacro(governor.at);
  cursor.expect('::=');
  if (governor && isTypeName(at) && !cursor.sees('{')) throw cursor.unexpected('a set in braces');
  return { at, parameters, governor };
}

function parseAssignment(cursor: Cursor): Assignment {
  const { at, parameters, governor } = parseHead(cursor);
  const type = governor ?? parseType(cursor);
  const value = governor && (isTypeName(at) ? parseBraces(cursor) : parseValue(cursor, parseType));
  if (mayBeMacro(type) && seesMacroNotation(cursor, value !== undefined)) throw unsupportedMacro(type.at);
  return { at, parameters, type, value, end: cursor.peek().index };
}

/** Whether an assignment goes on in a macro's own notation, as `Ping ::= OPERATION ARGUMENT Arg` does. */
function seesMacroNotation(cursor: Cursor, afterValue: boolean): boolean {
  const next = cursor.peek();
  if (afterValue) return !startsLine(next) && (next.kind === 'number' || next.text === '{');
  if (!isTypeName(next) || /[a-z]/.test(next.text) || cursor.seesAny(['END', 'OPTIONAL', 'ENCODING-CONTROL'])) {
    return false;
  }
  return (!startsLine(next) || MACRO_WORDS.includes(next.text)) && !parsesAsHead(cursor);
}

function startsLine({ source: { text }, index }: Token): boolean {
  let start = index;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return start === 0 || text[start - 1] === '\n';
}

/** Whether the start of an assignment can be read here. The cursor stays where it is. */
function parsesAsHead(cursor: Cursor): boolean {
  const name = cursor.peek();
  if (['MACRO', '::='].includes(cursor.peek(1).text)) return true;
  const head = cursor.attempt(() => parseHead(cursor));
  cursor.goTo(name);
  return head !== undefined;
}

/** Whether an assignment starts here, and is not just the last word of a line before one. */
function startsAssignment(cursor: Cursor): boolean {
  const name = cursor.peek();
  const next = cursor.peek(1);
  if (!isWord(name) || !startsLine(name)) return false;
  const standsAlone = isWord(next) && startsLine(next) && positionOf(next).column <= positionOf(name).column;
  return !standsAlone && parsesAsHead(cursor);
}

/** Goes from the start of an assignment that cannot be read to the next one that starts a line. */
function skipFaulty(cursor: Cursor, at: Token, end: string): void {
  cursor.goTo(at);
  cursor.skip();
  if (cursor.accept('MACRO')) {
    while (!cursor.atEnd() && !cursor.accept('END')) cursor.skip();
  }
  while (!cursor.sees(end) && !cursor.atEnd() && !startsAssignment(cursor)) cursor.skip();
}

/** Steps over semicolons that end nothing, as programmers write them out of habit. */
export function skipSemicolons(cursor: Cursor): void {
  while (cursor.sees(';')) warnAt(cursor.skip(), 'a stray ";" is ignored');
}

/** The assignments up to `end`, which is empty in a file with no module header. */
export function parseAssignments(cursor: Cursor, end: 'END' | ''): Map<string, Assignment | Faulty> {
  const assignments = new Map<string, Assignment | Faulty>();
  let previous: Token | undefined;
  let faults = 0;
  skipSemicolons(cursor);
  while (!cursor.seesAny([end, 'ENCODING-CONTROL']) && !cursor.atEnd()) {
    const start = cursor.peek();
    let assignment: Assignment | Faulty;
    try {
      assignment = parseAssignment(cursor);
      // The kernel lets OPTIONAL and an action follow a whole type, where they mean nothing here.
      if (end === '' && cursor.accept('OPTIONAL')) skipActions(cursor);
      if (isRedefinition(assignments, start)) {
        assignment = { at: start, fault: errorAt(start, `${start.text} is defined twice`) };
      }
    } catch (fault) {
      faults++;
      if (!isFault(fault) || fault.code === 'TOO_DEEP' || faults > MAX_FAULTS) throw fault;
      // What starts no line, or no assignment, is left over from the one before, which was then misread.
      const isLeftOver = !isWord(start) || !startsLine(start);
      assignment = { at: isLeftOver && previous ? previous : start, fault };
      skipFaulty(cursor, start, end);
    }
    if ('fault' in assignment) keepFault(start, assignment.fault);
    assignments.set(assignment.at.text, assignment);
    previous = assignment.at;
    skipSemicolons(cursor);
  }
  return assignments;
}

/** A module may say more than once what a built-in type is, since that changes nothing. */
function isRedefinition(assignments: ReadonlyMap<string, unknown>, name: Token): boolean {
  return assignments.has(name.text) && !ONE_WORD_TYPES.has(name.text);
}
