import { type Cursor, isTypeName, isValueName } from './cursor.js';
import type { AtNotation, ConstraintSyntax } from './syntax.js';
import { parseBraces, parseValue, type TypeRule, VALUE_WORDS } from './value.js';

const UNENFORCED = { kind: 'unenforced' } as const;
const ELEMENT_ENDS = [')', '}', '|', '^', ',', '!', 'UNION', 'INTERSECTION'];

/** A constraint with its parentheses (X.680 49 to 51), or a set of values with its braces. */
export function parseConstraint(cursor: Cursor, parseType: TypeRule, [opener, closer] = '()'): ConstraintSyntax {
  return cursor.nested(() => {
    cursor.expect(opener);
    const element = (): ConstraintSyntax => parseElement(cursor, parseType);
    const isEmpty = cursor.sees('...');
    const constraint = isEmpty
      ? UNENFORCED
      : cursor.joined('union', ['|', 'UNION'], () => cursor.joined('intersection', ['^', 'INTERSECTION'], element));
    // An extensible constraint says that other values may come, so they are let through.
    const extensible = isEmpty || cursor.accept(',', '...');
    if (extensible || cursor.sees('!')) cursor.skipTo(closer);
    cursor.expect(closer);
    return extensible ? UNENFORCED : constraint;
  });
}

function parseAtNotation(cursor: Cursor): AtNotation {
  cursor.expect('@');
  let levels = 0;
  while (cursor.peek().text.startsWith('.')) levels += cursor.next().text.length;
  const names: string[] = [];
  do names.push(cursor.take(isValueName, 'the name of a field').text);
  while (cursor.accept('.'));
  return { levels, names };
}

function parseElement(cursor: Cursor, parseType: TypeRule): ConstraintSyntax {
  const first = cursor.peek();
  let element: ConstraintSyntax = UNENFORCED;
  if (cursor.accept('SIZE')) {
    element = { kind: 'size', inner: parseConstraint(cursor, parseType) };
  } else if (first.text === '(') {
    element = parseConstraint(cursor, parseType);
  } else if (first.text === '{') {
    // X.682 10. On other types than a class's field this is a single value, which is not enforced either.
    const set = parseBraces(cursor);
    element = { kind: 'table', set, keys: cursor.sees('{', '@') ? cursor.braced(() => parseAtNotation(cursor)) : [] };
    cursor.skipTo(...ELEMENT_ENDS);
  } else if (cursor.accept('CONTAINING')) {
    element = { kind: 'containing', type: cursor.fragmentTo(')', '!', 'ENCODED') };
    if (cursor.sees('ENCODED')) element = (cursor.skipTo(')'), UNENFORCED); // under other rules
  } else if (
    isTypeName(first) &&
    !VALUE_WORDS.includes(first.text) &&
    !(cursor.peek(1).text === '.' && isValueName(cursor.peek(2)))
  ) {
    cursor.skipTo(...ELEMENT_ENDS); // FROM, WITH COMPONENTS, PATTERN, a contained type and the like
  } else {
    const min = parseValue(cursor, parseType);
    const openMin = cursor.accept('<', '..');
    const isRange = openMin || cursor.accept('..');
    const openMax = isRange && cursor.accept('<');
    element = { kind: 'range', min, max: isRange ? parseValue(cursor, parseType) : min, open: [openMin, openMax] };
  }
  if (cursor.sees('EXCEPT')) cursor.skipTo(...ELEMENT_ENDS);
  return element;
}
