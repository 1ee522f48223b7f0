import { type Cursor, isTypeName, isValueName } from './cursor.js';
import { unsupported } from './lexer.js';
import type { ConstraintSyntax, ValueSyntax } from './syntax.js';

const UNENFORCED = { kind: 'unenforced' } as const;
const VALUE_WORDS = ['TRUE', 'FALSE', 'NULL', 'MIN', 'MAX', 'PLUS-INFINITY', 'MINUS-INFINITY', 'NOT-A-NUMBER'];
const ELEMENT_ENDS = [')', '|', '^', ',', '!', 'UNION', 'INTERSECTION'];

/** `inBraces` allows the `name(number)` of an OID. */
export function parseValue(cursor: Cursor, inBraces = false): ValueSyntax {
  return cursor.nested((): ValueSyntax => {
    const at = cursor.peek();
    if (at.text === '&') throw unsupported(at, 'information objects');
    if (at.text === '{') return { kind: 'braces', at, groups: cursor.braced(() => parseGroup(cursor)) };
    cursor.take(({ kind }) => kind !== 'symbol' && kind !== 'end', 'a value');
    if (isTypeName(at) && cursor.accept('.')) {
      return { kind: 'token', at: cursor.take(isValueName, 'the name of a value'), module: at.text };
    }
    if (isValueName(at) && cursor.accept(':')) return { kind: 'named', at, value: parseValue(cursor) };
    if (!isValueName(at) || !inBraces || !cursor.accept('(')) return { kind: 'token', at };
    const value = parseValue(cursor);
    cursor.expect(')');
    return { kind: 'named', at, value };
  });
}

function parseGroup(cursor: Cursor): ValueSyntax[] {
  const values = [parseValue(cursor, true)];
  while (!cursor.sees(',') && !cursor.sees('}')) values.push(parseValue(cursor, true));
  return values;
}

/** A constraint with its parentheses (X.680 49 to 51). */
export function parseConstraint(cursor: Cursor): ConstraintSyntax {
  return cursor.nested(() => {
    cursor.expect('(');
    if (cursor.sees('{') && isTypeName(cursor.peek(1)))
      throw unsupported(cursor.peek(), 'table constraints on information object sets');
    const constraint = parseJoined(cursor, 'union', ['|', 'UNION'], () =>
      parseJoined(cursor, 'intersection', ['^', 'INTERSECTION'], () => parseElement(cursor)),
    );
    // An extensible constraint says that other values may come, so they are let through.
    const extensible = cursor.accept(',', '...');
    if (extensible || cursor.sees('!')) cursor.skipTo(')');
    cursor.expect(')');
    return extensible ? UNENFORCED : constraint;
  });
}

function parseJoined(
  cursor: Cursor,
  kind: 'union' | 'intersection',
  marks: string[],
  part: () => ConstraintSyntax,
): ConstraintSyntax {
  const parts = [part()];
  while (marks.some((mark) => cursor.accept(mark))) parts.push(part());
  return parts.length > 1 ? { kind, parts } : parts[0];
}

function parseElement(cursor: Cursor): ConstraintSyntax {
  const first = cursor.peek();
  let element: ConstraintSyntax = UNENFORCED;
  if (cursor.accept('SIZE')) {
    element = { kind: 'size', inner: parseConstraint(cursor) };
  } else if (first.text === '(') {
    element = parseConstraint(cursor);
  } else if (
    isTypeName(first) &&
    !VALUE_WORDS.includes(first.text) &&
    !(cursor.peek(1).text === '.' && isValueName(cursor.peek(2)))
  ) {
    cursor.skipTo(...ELEMENT_ENDS); // FROM, WITH COMPONENTS, CONTAINING, PATTERN, a contained type and the like
  } else {
    const min = parseValue(cursor);
    const openMin = cursor.accept('<', '..');
    const isRange = openMin || cursor.accept('..');
    const openMax = isRange && cursor.accept('<');
    element = { kind: 'range', min, max: isRange ? parseValue(cursor) : min, open: [openMin, openMax] };
  }
  if (cursor.sees('EXCEPT')) cursor.skipTo(...ELEMENT_ENDS);
  return element;
}
