import { type Cursor, isTypeName, isWord } from './cursor.js';
import { errorAt, isFault, positionOf, type Token, unsupported } from './lexer.js';
import type { Assignment, Faulty, Parameter, TypeSyntax } from './syntax.js';
import { ONE_WORD_TYPES, parseType, skipActions } from './type.js';
import { parseBraces, parseValue } from './value.js';

/** More faults than this, and the file is something else than ASN.1. */
const MAX_FAULTS = 10_000;

/** X.683 8.3 */
function parseParameter(cursor: Cursor): Parameter {
  const governor = [',', '}'].includes(cursor.peek(1).text) ? undefined : parseType(cursor);
  if (governor) cursor.expect(':');
  return { at: cursor.take(isWord, 'the name of a parameter'), governor };
}

/** All up to and with `::=`. */
function parseHead(cursor: Cursor): { at: Token; parameters?: Parameter[]; governor?: TypeSyntax } {
  const at = cursor.take(isWord, 'an assignment or "END"');
  if (cursor.sees('MACRO')) throw unsupported(at, `macros (${at.text})`);
  const parameters = cursor.sees('{') ? cursor.braced(() => parseParameter(cursor)) : undefined;
  const governor = isTypeName(at) && cursor.sees('::=') ? undefined : parseType(cursor);
  // By convention a macro is named in capitals, and its instances are written in words of its own.
  if (governor?.kind === 'reference' && !/[a-z]/.test(governor.at.text) && isTypeName(cursor.peek())) {
    throw unsupported(governor.at, `macros (${governor.at.text})`);
  }
  cursor.expect('::=');
  if (governor && isTypeName(at) && !cursor.sees('{')) throw cursor.unexpected('a set in braces');
  return { at, parameters, governor };
}

function parseAssignment(cursor: Cursor): Assignment {
  const { at, parameters, governor } = parseHead(cursor);
  if (!governor) return { at, parameters, type: parseType(cursor) };
  return {
    at,
    parameters,
    type: governor,
    value: isTypeName(at) ? parseBraces(cursor) : parseValue(cursor, parseType),
  };
}

function startsLine({ source: { text }, index }: Token): boolean {
  while (text[index - 1] === ' ' || text[index - 1] === '\t') index--;
  return index === 0 || text[index - 1] === '\n';
}

/** Whether an assignment starts here, and is not just the last word of a line before one. */
function startsAssignment(cursor: Cursor): boolean {
  const [name, next] = [cursor.peek(), cursor.peek(1)];
  if (!isWord(name) || (startsLine(next) && isWord(next) && positionOf(next).column <= positionOf(name).column))
    return false;
  if (next.text === 'MACRO' || next.text === '::=') return true;
  const found = cursor.attempt(() => parseHead(cursor));
  cursor.goTo(name);
  return found !== undefined;
}

/** Goes from the start of an assignment that cannot be read to the next one that starts a line. */
function skipFaulty(cursor: Cursor, at: Token, end: string): void {
  cursor.goTo(at);
  cursor.next();
  if (cursor.accept('MACRO')) while (!cursor.sees('') && cursor.next().text !== 'END');
  while (!cursor.sees(end) && !cursor.sees('') && !(startsLine(cursor.peek()) && startsAssignment(cursor)))
    cursor.next();
}

export function parseAssignments(cursor: Cursor, end: string): Map<string, Assignment | Faulty> {
  const assignments = new Map<string, Assignment | Faulty>();
  let previous: Assignment | Faulty | undefined;
  for (let faults = 0; !cursor.sees(end) && !cursor.sees('') && !cursor.sees('ENCODING-CONTROL');) {
    let { text } = cursor.peek();
    const at = cursor.peek();
    let assignment: Assignment | Faulty;
    try {
      assignment = parseAssignment(cursor);
      // The kernel lets OPTIONAL and an action follow a whole type, where they mean nothing here.
      if (end === '' && cursor.accept('OPTIONAL')) skipActions(cursor);
      if (assignments.has(text)) assignment = { at, fault: errorAt(at, `${text} is defined twice`) };
    } catch (fault) {
      if (!isFault(fault) || fault.code === 'TOO_DEEP' || ++faults > MAX_FAULTS) throw fault;
      // What starts no line, or no assignment, is left over from the one before, which was then misread.
      const isLeftOver = previous !== undefined && (!isWord(at) || !startsLine(at));
      if (isLeftOver) text = previous!.at.text;
      assignment = { at: isLeftOver ? previous!.at : at, fault };
      skipFaulty(cursor, at, end);
    }
    // Modules from 1988 define the string types that came later, for the compilers of their day.
    if (!ONE_WORD_TYPES.has(text) || 'fault' in assignment) assignments.set(text, assignment);
    previous = assignment;
  }
  return assignments;
}
