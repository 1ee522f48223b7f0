import { type Cursor, isTypeName, isValueName } from './cursor.js';
import { errorAt, unsupported } from './lexer.js';
import type { LeafName } from './model.js';
import { parseConstraint, parseValue } from './parse-value.js';
import type { ComponentSyntax, NamedNumber, StructSyntax, TypeSyntax } from './syntax.js';

export const ONE_WORD_TYPES = new Map<string, LeafName>([
  ['BOOLEAN', 'boolean'],
  ['NULL', 'null'],
  ['REAL', 'real'],
  ['RELATIVE-OID', 'relativeOid'],
  ['UTF8String', 'utf8String'],
  ['PrintableString', 'printableString'],
  ['IA5String', 'ia5String'],
  ['NumericString', 'numericString'],
  ['VisibleString', 'visibleString'],
  ['ISO646String', 'visibleString'],
  ['TeletexString', 'teletexString'],
  ['T61String', 'teletexString'],
  ['GeneralString', 'generalString'],
  ['BMPString', 'bmpString'],
  ['UniversalString', 'universalString'],
  ['UTCTime', 'utcTime'],
  ['GeneralizedTime', 'generalizedTime'],
]);
const CLASS_WORDS = ['CLASS', 'TYPE-IDENTIFIER', 'ABSTRACT-SYNTAX', 'INSTANCE'];
const UNSUPPORTED_TYPES =
  'EXTERNAL EMBEDDED CHARACTER GraphicString VideotexString ObjectDescriptor OID-IRI RELATIVE-OID-IRI TIME DATE DATE-TIME TIME-OF-DAY DURATION'.split(
    ' ',
  );
const NOT_TYPES = ['END', 'OPTIONAL', 'DEFAULT', 'OF', 'IMPLICIT', 'EXPLICIT', 'BEGIN'];
const TAG_CLASSES = ['application', 'private', 'universal'] as const;

export function parseType(cursor: Cursor): TypeSyntax {
  return cursor.nested(() => withConstraints(cursor, cursor.sees('[') ? parseTagged(cursor) : parseBareType(cursor)));
}

function withConstraints(cursor: Cursor, inner: TypeSyntax): TypeSyntax {
  skipActions(cursor);
  if (!cursor.sees('(')) return inner;
  const type: TypeSyntax = { kind: 'constrained', at: cursor.peek(), inner, constraint: parseConstraint(cursor) };
  return cursor.nested(() => withConstraints(cursor, type));
}

/** The kernel's `({ action })` names a C function to call, which means nothing here. */
export function skipActions(cursor: Cursor): void {
  while (isValueName(cursor.peek(2)) && cursor.accept('(', '{', cursor.peek(2).text, '}', ')'));
}

function parseTagged(cursor: Cursor): TypeSyntax {
  const at = cursor.next();
  const tagClass = TAG_CLASSES.find((name) => cursor.accept(name.toUpperCase())) ?? 'context';
  const number = parseValue(cursor);
  cursor.expect(']');
  const mode = cursor.accept('IMPLICIT') ? 'implicit' : cursor.accept('EXPLICIT') ? 'explicit' : undefined;
  return { kind: 'tagged', at, tagClass, number, mode, inner: parseType(cursor) };
}

function parseBareType(cursor: Cursor): TypeSyntax {
  const at = cursor.peek();
  const leaf = (name: LeafName): TypeSyntax => ({ kind: 'leaf', at, name });
  if (cursor.accept('OCTET', 'STRING')) return leaf('octetString');
  if (cursor.accept('OBJECT', 'IDENTIFIER')) return leaf('oid');
  if (cursor.accept('BIT', 'STRING'))
    return cursor.sees('{') ? { kind: 'namedBits', at, names: parseNames(cursor) } : leaf('bitString');
  if (cursor.accept('INTEGER')) return { kind: 'integer', at, names: cursor.sees('{') ? parseNames(cursor) : [] };
  if (cursor.accept('ENUMERATED')) return { kind: 'enumerated', at, names: parseNames(cursor) };
  if (cursor.accept('CHOICE')) return { at, ...parseStruct(cursor, 'choice') };
  if (cursor.accept('SEQUENCE'))
    return cursor.sees('{') ? { at, ...parseStruct(cursor, 'sequence') } : parseList(cursor, 'sequenceOf');
  if (cursor.accept('SET'))
    return cursor.sees('{') ? { at, ...parseStruct(cursor, 'set') } : parseList(cursor, 'setOf');
  if (cursor.accept('ANY')) {
    if (cursor.accept('DEFINED', 'BY')) cursor.take(isValueName, 'the name of a field');
    return leaf('any');
  }
  if (CLASS_WORDS.includes(at.text)) throw unsupported(at, `information object classes (${at.text})`);
  if (UNSUPPORTED_TYPES.includes(at.text)) throw unsupported(at, `values of the type ${at.text}`);
  if (isValueName(at) && cursor.peek(1).text === '<') throw unsupported(at, 'selection types');

  cursor.take((token) => isTypeName(token) && !NOT_TYPES.includes(token.text), 'a type');
  const builtIn = ONE_WORD_TYPES.get(at.text);
  if (builtIn) return leaf(builtIn);
  if (cursor.sees('.', '&')) throw unsupported(at, `information object classes (${at.text})`);
  const qualified = cursor.accept('.') && cursor.take(isTypeName, 'the name of a type');
  if (cursor.sees('{')) throw unsupported(at, `parameterized types (${at.text})`);
  return qualified ? { kind: 'reference', at: qualified, module: at.text } : { kind: 'reference', at };
}

function parseList(cursor: Cursor, kind: 'sequenceOf' | 'setOf'): TypeSyntax {
  const at = cursor.peek();
  const constraint = cursor.accept('SIZE')
    ? ({ kind: 'size', inner: parseConstraint(cursor) } as const)
    : cursor.sees('(') && parseConstraint(cursor);
  if (!cursor.accept('OF')) throw cursor.unexpected(constraint ? '"OF"' : '"{" or "OF"');
  if (isValueName(cursor.peek())) cursor.next(); // the items' name, which the encoding does not have
  const list: TypeSyntax = { kind, at, inner: parseType(cursor) };
  return constraint ? { kind: 'constrained', at, inner: list, constraint } : list;
}

function acceptExtensionMarker(cursor: Cursor): boolean {
  const seen = cursor.accept('...');
  if (seen && cursor.sees('!')) cursor.skipTo('}', ',');
  return seen;
}

function parseNames(cursor: Cursor): NamedNumber[] {
  let addition = false;
  const parseName = (): NamedNumber[] => {
    if (acceptExtensionMarker(cursor)) return ((addition = true), []);
    const at = cursor.take(isValueName, 'a name');
    if (!cursor.accept('(')) return [{ at, addition }];
    const value = parseValue(cursor);
    cursor.expect(')');
    return [{ at, value, addition }];
  };
  return cursor.braced(parseName).flat();
}

function parseStruct(cursor: Cursor, kind: StructSyntax['kind']): StructSyntax {
  let markers = 0;
  const parseItem = (): ComponentSyntax[] => {
    if (acceptExtensionMarker(cursor)) return (markers++, []);
    if (markers !== 1 || !cursor.accept('[', '[')) return [parseComponent(cursor, kind, markers === 1)];
    if (cursor.peek().kind === 'number') cursor.accept(cursor.peek().text, ':'); // the group's version
    const group = [parseComponent(cursor, kind, true)];
    while (cursor.accept(',')) group.push(parseComponent(cursor, kind, true));
    if (!cursor.accept(']', ']')) throw cursor.unexpected('"]]"');
    return group;
  };
  const components = cursor.braced(parseItem).flat();
  return { kind, components, extensible: markers > 0 };
}

function parseComponent(cursor: Cursor, kind: StructSyntax['kind'], addition: boolean): ComponentSyntax {
  const at = cursor.peek();
  if (kind !== 'choice' && cursor.accept('COMPONENTS', 'OF'))
    return { at, type: parseType(cursor), optional: false, addition };
  // Before 1994 a field could go without a name; it then takes that of its type.
  const named = isValueName(at) && cursor.next();
  const type = parseType(cursor);
  let core = type;
  while (core.kind === 'tagged' || core.kind === 'constrained') core = core.inner;
  const name = named ? at.text : core.at.text.replace(/^[A-Z]+/, (capitals) => capitals.toLowerCase());

  const marker = cursor.peek();
  const optional = cursor.accept('OPTIONAL') || cursor.accept('DEFAULT');
  if (optional && kind === 'choice') throw errorAt(marker, `an alternative of a CHOICE cannot be ${marker.text}`);
  // The kernel writes DEFAULT with no value, which leaves the field optional.
  const hasValue = marker.text === 'DEFAULT' && !cursor.sees(',') && !cursor.sees('}') && !cursor.sees('(');
  const value = hasValue ? parseValue(cursor) : undefined;
  skipActions(cursor);
  return { at, name, type, optional, default: value, addition };
}
