import type { Cursor } from './cursor.js';
import { isTypeName, isValueName } from './lexer.js';
import type { AtNotation, ConstraintSyntax, RangeSyntax, TableSyntax } from './syntax.js';
import { parseBraces, parseValue, seesQualifiedName, type TypeRule, VALUE_WORDS } from './value.js';

const ELEMENT_ENDS = [')', '}', '|', '^', ',', '!', 'UNION', 'INTERSECTION'];

/** A constraint with its parentheses (X.680 49 to 51), or a set of values with its braces. */
export function parseConstraint(cursor: Cursor, parseType: TypeRule, [opener, closer] = '()'): ConstraintSyntax {
  const element = (): ConstraintSyntax => parseExclusion(cursor, parseType);
  const intersection = (): ConstraintSyntax => cursor.joined('intersection', ['^', 'INTERSECTION'], element);
  return cursor.nested(() => {
    cursor.expect(opener);
    const root = cursor.sees('...') ? undefined : cursor.joined('union', ['|', 'UNION'], intersection);
    const isExtensible = !root || cursor.accept(',', '...');
    // Neither the additions nor an exception, after `!`, changes what is allowed.
    if (isExtensible || cursor.sees('!')) cursor.skipTo(closer);
    cursor.expect(closer);
    return isExtensible ? { kind: 'extensible', root } : root;
  });
}

/** What follows SIZE, which is next. */
export function parseSize(cursor: Cursor, parseType: TypeRule): ConstraintSyntax {
  const at = cursor.next();
  return { kind: 'size', at, inner: parseConstraint(cursor, parseType) };
}

function parseExclusion(cursor: Cursor, parseType: TypeRule): ConstraintSyntax {
  const inner = parseElement(cursor, parseType);
  if (!cursor.sees('EXCEPT')) return inner;
  const at = cursor.next();
  cursor.skipTo(...ELEMENT_ENDS);
  return { kind: 'except', at, inner };
}

function parseElement(cursor: Cursor, parseType: TypeRule): ConstraintSyntax {
  if (cursor.sees('SIZE')) return parseSize(cursor, parseType);
  if (cursor.sees('(')) return parseConstraint(cursor, parseType);
  if (cursor.sees('{')) return parseTable(cursor);
  if (cursor.sees('CONTAINING')) return parseContaining(cursor);
  if (seesValue(cursor)) return parseRange(cursor, parseType);
  return { kind: 'other', ...cursor.fragmentTo(...ELEMENT_ENDS) };
}

function seesValue(cursor: Cursor): boolean {
  if (seesQualifiedName(cursor)) return isValueName(cursor.peek(2));
  return !isTypeName(cursor.peek()) || cursor.seesAny(VALUE_WORDS);
}

function parseRange(cursor: Cursor, parseType: TypeRule): RangeSyntax {
  const min = parseValue(cursor, parseType);
  const excludesMin = cursor.accept('<', '..');
  const hasMax = excludesMin || cursor.accept('..');
  const excludesMax = hasMax && cursor.accept('<');
  const max = hasMax ? parseValue(cursor, parseType) : min;
  return { kind: 'range', min, max, excludesMin, excludesMax };
}

/** X.682 11 */
function parseContaining(cursor: Cursor): ConstraintSyntax {
  const at = cursor.next();
  const type = cursor.fragmentTo(')', '!', 'ENCODED');
  // With ENCODED BY, the content is under other rules.
  if (cursor.sees('ENCODED')) return { kind: 'other', at, end: cursor.fragmentTo(')').end };
  return { kind: 'containing', at, type };
}

function parseTable(cursor: Cursor): TableSyntax {
  const set = parseBraces(cursor);
  const keys = cursor.sees('{', '@') ? cursor.braced(() => parseAtNotation(cursor)) : [];
  cursor.skipTo(...ELEMENT_ENDS);
  return { kind: 'table', set, keys };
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
