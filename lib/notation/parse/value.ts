import { type Cursor, cursorIn, isTypeName, isValueName, isWord, parsedOnce } from './cursor.js';
import type { Token } from './lexer.js';
import type { Fragment, Reference, TypeSyntax, ValueSyntax } from './syntax.js';

/** Types and values contain each other, so the rule for types is handed in. */
export type TypeRule = (cursor: Cursor) => TypeSyntax;

export const VALUE_WORDS = ['TRUE', 'FALSE', 'NULL', 'MIN', 'MAX', 'PLUS-INFINITY', 'MINUS-INFINITY', 'NOT-A-NUMBER'];

export function parseBraces(cursor: Cursor): ValueSyntax & Fragment {
  const at = cursor.peek();
  cursor.expect('{');
  cursor.nested(() => cursor.skipTo('}'));
  return { kind: 'braces', at, end: cursor.next().index + 1 };
}

/** `takesActuals` is false where braces after a name may be a value of their own. */
export function parseReference(cursor: Cursor, takesActuals = true): Reference {
  let at = cursor.take(isWord, 'a name');
  let module: string | undefined;
  if (isTypeName(at) && cursor.sees('.') && isWord(cursor.peek(1))) {
    cursor.next();
    [module, at] = [at.text, cursor.next()];
  }
  const actuals = takesActuals && cursor.sees('{') ? parseActuals(cursor) : undefined;
  let fields: Token[] | undefined;
  while (cursor.accept('.', '&')) (fields ??= []).push(cursor.take(isWord, 'the name of a field'));
  return { at, module, actuals, fields };
}

export function parseActuals(cursor: Cursor): Fragment[] {
  return cursor.braced(() => cursor.fragmentTo('}', ','));
}

/** A set is in braces, which published modules sometimes leave off a name. */
export function parseSet(cursor: Cursor): ValueSyntax {
  return cursor.sees('{') ? parseBraces(cursor) : { kind: 'token', ...parseReference(cursor) };
}

/** `inBraces` allows the `name(number)` of an OID. */
export function parseValue(cursor: Cursor, parseType: TypeRule, inBraces = false): ValueSyntax {
  return cursor.nested((): ValueSyntax => {
    const at = cursor.peek();
    if (at.text === '{') return parseBraces(cursor);
    if (!isWord(at))
      return { kind: 'token', at: cursor.take(({ kind }) => ['number', 'string', 'bits'].includes(kind), 'a value') };
    if (isTypeName(at) && (!VALUE_WORDS.includes(at.text) || cursor.peek(1).text === ':')) {
      const type = cursor.attempt(() => ((found) => (cursor.expect(':'), found))(parseType(cursor)));
      if (type) return { kind: 'typed', at, type, value: parseValue(cursor, parseType) };
    }
    if (isValueName(at) && cursor.accept(at.text, ':'))
      return { kind: 'named', at, value: parseValue(cursor, parseType) };
    if (!isValueName(at) || !inBraces || !cursor.accept(at.text, '(')) {
      return { kind: 'token', ...parseReference(cursor, !inBraces && !VALUE_WORDS.includes(at.text)) };
    }
    const value = parseValue(cursor, parseType);
    cursor.expect(')');
    return { kind: 'named', at, value };
  });
}

/** A value in braces: groups with commas between them, each of values side by side. */
export const parseGroups = parsedOnce((braces: Fragment, parseType: TypeRule): ValueSyntax[][] => {
  const cursor = cursorIn(braces);
  return cursor.braced(() => {
    const values = [parseValue(cursor, parseType, true)];
    while (!cursor.sees(',') && !cursor.sees('}')) values.push(parseValue(cursor, parseType, true));
    return values;
  });
});
