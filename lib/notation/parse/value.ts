import { type Cursor, cursorIn, parsedOnce } from './cursor.js';
import { isTypeName, isValueName, isWord, type Token } from './lexer.js';
import type { Fragment, Reference, TypeSyntax, ValueSyntax } from './syntax.js';

/** Types and values contain each other, so the rule for types is handed in. */
export type TypeRule = (cursor: Cursor) => TypeSyntax;

export const VALUE_WORDS = ['TRUE', 'FALSE', 'NULL', 'MIN', 'MAX', 'PLUS-INFINITY', 'MINUS-INFINITY', 'NOT-A-NUMBER'];

export function parseBraces(cursor: Cursor): ValueSyntax & Fragment {
  const at = cursor.peek();
  cursor.expect('{');
  cursor.nested(() => cursor.skipTo('}'));
  const closer = cursor.next();
  return { kind: 'braces', at, end: closer.index + 1 };
}

/** Whether `Module.name` comes next. Some modules have names in lower case. */
export function seesQualifiedName(cursor: Cursor): boolean {
  return isWord(cursor.peek()) && cursor.peek(1).text === '.' && isWord(cursor.peek(2));
}

/** `takesActuals` is false where braces after a name may be a value of their own. */
export function parseReference<Kind>(cursor: Cursor, kind: Kind, takesActuals = true): Reference & { kind: Kind } {
  let module: string | undefined;
  if (seesQualifiedName(cursor)) {
    module = cursor.next().text;
    cursor.expect('.');
  }
  const at = cursor.take(isWord, 'a name');
  const actuals = takesActuals && cursor.sees('{') ? parseActuals(cursor) : undefined;
  const fields: Token[] = [];
  while (cursor.accept('.', '&')) fields.push(cursor.take(isWord, 'the name of a field'));
  return { kind, at, module, actuals, fields: fields.length > 0 ? fields : undefined };
}

export function parseActuals(cursor: Cursor): Fragment[] {
  return cursor.braced(() => cursor.fragmentTo('}', ','));
}

/** A set is in braces, which published modules sometimes leave off a name. */
export function parseSet(cursor: Cursor): ValueSyntax {
  return cursor.sees('{') ? parseBraces(cursor) : parseReference(cursor, 'token' as const);
}

const isLiteral = ({ kind }: Token): boolean => kind === 'number' || kind === 'string' || kind === 'bits';

/** The `Type:` in front of the value of an open type, if there is one. */
function acceptTypePrefix(cursor: Cursor, parseType: TypeRule): TypeSyntax | undefined {
  const isValueWord = cursor.seesAny(VALUE_WORDS) && cursor.peek(1).text !== ':';
  if (!isTypeName(cursor.peek()) || isValueWord) return undefined;
  return cursor.attempt(() => {
    const type = parseType(cursor);
    cursor.expect(':');
    return type;
  });
}

/** `inBraces` allows the `name(number)` of an OID. */
export function parseValue(cursor: Cursor, parseType: TypeRule, inBraces = false): ValueSyntax {
  return cursor.nested((): ValueSyntax => {
    const at = cursor.peek();
    if (at.text === '{') return parseBraces(cursor);
    if (!isWord(at)) return { kind: 'token', at: cursor.take(isLiteral, 'a value') };

    const type = acceptTypePrefix(cursor, parseType);
    if (type) return { kind: 'typed', at, type, value: parseValue(cursor, parseType) };
    if (isValueName(at) && cursor.accept(at.text, ':')) {
      return { kind: 'named', at, value: parseValue(cursor, parseType) };
    }
    if (isValueName(at) && inBraces && cursor.accept(at.text, '(')) {
      const value = parseValue(cursor, parseType);
      cursor.expect(')');
      return { kind: 'named', at, value };
    }
    const takesActuals = !inBraces && !VALUE_WORDS.includes(at.text);
    return parseReference(cursor, 'token' as const, takesActuals);
  });
}

/** A value in braces: groups with commas between them, each of values side by side. */
export const parseGroups = parsedOnce((braces: Fragment, parseType: TypeRule): ValueSyntax[][] => {
  const cursor = cursorIn(braces);
  return cursor.braced(() => {
    const values = [parseValue(cursor, parseType, true)];
    while (!cursor.sees(',') && !cursor.sees('}')) values.push(parseValue(cursor, parseType, true));
    return values.slice(); // without the spare room of an array that grew
  });
});
