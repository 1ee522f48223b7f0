import { type Cursor, cursorIn, parsedOnce } from './cursor.js';
import { errorAt } from './faults.js';
import { isTypeName, isWord, type Token } from './lexer.js';
import type { ClassSyntax, FieldSpec, Fragment, Setting, TemplateItem, ValueSyntax } from './syntax.js';
import { parseSet, parseValue, type TypeRule } from './value.js';

// X.681: classes, objects and sets of objects.

const SPEC_ENDS = [',', '}', 'OPTIONAL', 'DEFAULT', 'UNIQUE'];

/** What stands for a field or a parameter: a type, or else a set under a capital, or else a value or an object. */
export function parseSetting(cursor: Cursor, name: Token, holdsType: boolean, parseType: TypeRule): Setting {
  if (holdsType) return { type: parseType(cursor) };
  return { value: isTypeName(name) ? parseSet(cursor) : parseValue(cursor, parseType) };
}

function parseFieldName(cursor: Cursor): Token {
  cursor.expect('&');
  return cursor.take(isWord, 'the name of a field');
}

function parseFieldSpec(cursor: Cursor, parseType: TypeRule): FieldSpec {
  const at = parseFieldName(cursor);
  const holdsType = cursor.seesAny(SPEC_ENDS);
  const governor = holdsType || cursor.sees('&') ? undefined : parseType(cursor);
  if (cursor.sees('&')) cursor.skipTo(...SPEC_ENDS);
  const unique = cursor.accept('UNIQUE');
  cursor.accept('OPTIONAL');
  const setting = cursor.accept('DEFAULT') ? parseSetting(cursor, at, holdsType, parseType) : undefined;
  return { at, governor, holdsType, unique, default: setting };
}

function parseTemplate(cursor: Cursor, closer: string): TemplateItem[] {
  const items: TemplateItem[] = [];
  while (!cursor.accept(closer)) {
    if (cursor.accept('[')) items.push(cursor.nested(() => parseTemplate(cursor, ']')));
    else if (cursor.sees('&')) items.push({ field: parseFieldName(cursor) });
    else items.push(cursor.take((token) => isWord(token) || token.text === ',', 'a word or a field').text);
  }
  return items;
}

/** What follows CLASS. */
export function parseClass(cursor: Cursor, parseType: TypeRule): ClassSyntax {
  const specs = cursor.braced(() => parseFieldSpec(cursor, parseType));
  const template = cursor.accept('WITH', 'SYNTAX', '{') ? parseTemplate(cursor, '}') : undefined;
  return { kind: 'class', fields: new Map(specs.map((spec) => [spec.at.text, spec])), template };
}

/** The settings of an object, by field, in the syntax that its class gives (X.681 11). */
export function parseObject(
  braces: Fragment,
  { fields, template }: ClassSyntax,
  parseType: TypeRule,
): Map<string, Setting> {
  const cursor = cursorIn(braces);
  const settings = new Map<string, Setting>();
  const parseField = (name: Token): void => {
    const spec = fields.get(name.text);
    if (!spec) throw errorAt(name, `the class has no field &${name.text}`);
    settings.set(name.text, parseSetting(cursor, name, spec.holdsType, parseType));
  };
  // An optional group is there if its first word is (X.681 10.12).
  const isThere = (group: readonly TemplateItem[]): boolean => {
    const first = group.find((item) => !Array.isArray(item) || isThere(item));
    if (first === undefined) return false;
    return typeof first === 'string' ? cursor.sees(first) : !cursor.sees('}');
  };
  const follow = (items: readonly TemplateItem[]): void => {
    for (const item of items) {
      if (typeof item === 'string') cursor.expect(item);
      else if ('field' in item) parseField(item.field);
      else if (isThere(item)) follow(item);
    }
  };
  if (!template || cursor.sees('{', '&')) {
    cursor.braced(() => parseField(parseFieldName(cursor)));
  } else {
    cursor.expect('{');
    follow(template);
    cursor.expect('}');
  }
  return settings;
}

export type SetSyntax =
  ValueSyntax | { readonly kind: 'union' | 'intersection' | 'except'; readonly parts: readonly SetSyntax[] };

/** The `...` in a set, which adds no object to it. */
export const EXTENSION_MARKER: SetSyntax = { kind: 'union', parts: [] };

function parseElements(cursor: Cursor, closer: string): SetSyntax {
  const element = (): SetSyntax => {
    if (cursor.accept('...')) return EXTENSION_MARKER;
    if (cursor.sees(closer)) return { kind: 'union', parts: [] };
    return cursor.accept('(') ? cursor.nested(() => parseElements(cursor, ')')) : parseSet(cursor);
  };
  const difference = (): SetSyntax => cursor.joined('except', ['EXCEPT'], element);
  const intersection = (): SetSyntax => cursor.joined('intersection', ['^', 'INTERSECTION'], difference);
  // What follows an extension marker is in the set as well, so a comma counts as a union.
  const set = cursor.joined('union', ['|', 'UNION', ','], intersection);
  cursor.expect(closer);
  return set;
}

/** X.681 12 */
export const parseObjectSet = parsedOnce((braces: Fragment): SetSyntax => {
  const cursor = cursorIn(braces);
  cursor.expect('{');
  return parseElements(cursor, '}');
});
