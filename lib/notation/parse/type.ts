import type { LeafName } from '../model.js';
import { parseConstraint } from './constraint.js';
import { type Cursor, isTypeName, isValueName } from './cursor.js';
import { errorAt, type Token } from './lexer.js';
import { parseClass } from './objects.js';
import type { ComponentSyntax, NamedNumber, StructSyntax, TypeSyntax } from './syntax.js';
import { parseReference, parseValue } from './value.js';

/** The module of the types and classes that the standards define in ASN.1. No text can have this name. */
export const BUILT_IN = '(built-in)';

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
  ['GraphicString', 'graphicString'],
  ['VideotexString', 'videotexString'],
  ['ObjectDescriptor', 'objectDescriptor'],
  ['BMPString', 'bmpString'],
  ['UniversalString', 'universalString'],
  ['UTCTime', 'utcTime'],
  ['GeneralizedTime', 'generalizedTime'],
]);
const NOT_TYPES = ['END', 'OPTIONAL', 'DEFAULT', 'OF', 'IMPLICIT', 'EXPLICIT', 'BEGIN'];
const TAG_CLASSES = ['application', 'private', 'universal'] as const;

export function parseType(cursor: Cursor): TypeSyntax {
  return cursor.nested(() => withConstraints(cursor, cursor.sees('[') ? parseTagged(cursor) : parseBareType(cursor)));
}

function withConstraints(cursor: Cursor, inner: TypeSyntax): TypeSyntax {
  skipActions(cursor);
  if (!cursor.sees('(')) return inner;
  const type: TypeSyntax = {
    kind: 'constrained',
    at: cursor.peek(),
    inner,
    constraint: parseConstraint(cursor, parseType),
  };
  return cursor.nested(() => withConstraints(cursor, type));
}

/** The kernel's `({ action })` names a C function to call, which means nothing here. */
export function skipActions(cursor: Cursor): void {
  while (
    cursor.sees('(') &&
    isValueName(cursor.peek(2)) &&
    cursor.peek(4).text === ')' &&
    cursor.accept('(', '{', cursor.peek(2).text, '}', ')')
  );
}

function parseTagged(cursor: Cursor): TypeSyntax {
  const at = cursor.next();
  const tagClass = TAG_CLASSES.find((name) => cursor.accept(name.toUpperCase())) ?? 'context';
  const number = parseValue(cursor, parseType);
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
    return cursor.sees('{') ? { kind: 'namedBits', at, ...parseNames(cursor) } : leaf('bitString');
  if (cursor.accept('INTEGER'))
    return { kind: 'integer', at, ...(cursor.sees('{') ? parseNames(cursor) : { names: [], extensible: false }) };
  if (cursor.accept('ENUMERATED')) return { kind: 'enumerated', at, ...parseNames(cursor) };
  if (cursor.accept('CHOICE')) return { at, ...parseStruct(cursor, 'choice') };
  if (cursor.accept('SEQUENCE'))
    return cursor.sees('{') ? { at, ...parseStruct(cursor, 'sequence') } : parseList(cursor, 'sequenceOf');
  if (cursor.accept('SET'))
    return cursor.sees('{') ? { at, ...parseStruct(cursor, 'set') } : parseList(cursor, 'setOf');
  if (cursor.accept('ANY')) {
    if (cursor.accept('DEFINED', 'BY')) cursor.take(isValueName, 'the name of a field');
    return leaf('any');
  }
  if (cursor.accept('CLASS')) return { at, ...parseClass(cursor, parseType) };
  if (cursor.accept('EMBEDDED', 'PDV')) return builtIn(at, 'EmbeddedPdv');
  if (cursor.accept('CHARACTER', 'STRING')) return builtIn(at, 'CharacterString');
  if (cursor.accept('INSTANCE', 'OF')) return parseInstanceOf(cursor, at);
  if (isValueName(at) && cursor.accept(at.text, '<')) return { kind: 'selection', at, inner: parseType(cursor) };

  const isFromObject = isValueName(at) && ['.', '{'].includes(cursor.peek(1).text);
  if (!isFromObject && (!isTypeName(at) || NOT_TYPES.includes(at.text))) throw cursor.unexpected('a type');
  const name = ONE_WORD_TYPES.get(at.text);
  return name ? (cursor.next(), leaf(name)) : { kind: 'reference', ...parseReference(cursor) };
}

function builtIn(at: Token, name: string): TypeSyntax & { kind: 'reference' } {
  return { kind: 'reference', at: { ...at, text: name }, module: BUILT_IN };
}

/** X.681 annex C. A table constraint on it is one on both of its fields. */
function parseInstanceOf(cursor: Cursor, at: Token): TypeSyntax {
  const first = cursor.peek();
  parseReference(cursor);
  const ofClass = { at: first, end: cursor.peek().index };
  const constraint = cursor.sees('(') ? parseConstraint(cursor, parseType) : undefined;
  return {
    ...builtIn(at, 'InstanceOf'),
    actuals: [ofClass, constraint?.kind === 'table' ? constraint.set : undefined],
  };
}

function parseList(cursor: Cursor, kind: 'sequenceOf' | 'setOf'): TypeSyntax {
  const at = cursor.peek();
  const constraint = cursor.accept('SIZE')
    ? ({ kind: 'size', inner: parseConstraint(cursor, parseType) } as const)
    : cursor.sees('(') && parseConstraint(cursor, parseType);
  if (!cursor.accept('OF')) throw cursor.unexpected(constraint ? '"OF"' : '"{" or "OF"');
  if (isValueName(cursor.peek()) && !['<', '.'].includes(cursor.peek(1).text)) cursor.next(); // the items' name, which the encoding does not have
  const list: TypeSyntax = { kind, at, inner: parseType(cursor) };
  return constraint ? { kind: 'constrained', at, inner: list, constraint } : list;
}

function acceptExtensionMarker(cursor: Cursor): boolean {
  const seen = cursor.accept('...');
  if (seen && cursor.sees('!')) cursor.skipTo('}', ',');
  return seen;
}

function parseNames(cursor: Cursor): { names: NamedNumber[]; extensible: boolean } {
  let addition = false;
  const parseName = (): NamedNumber[] => {
    if (acceptExtensionMarker(cursor)) return ((addition = true), []);
    const at = cursor.take(isValueName, 'a name');
    if (!cursor.accept('(')) return [{ at, addition }];
    const value = parseValue(cursor, parseType);
    cursor.expect(')');
    return [{ at, value, addition }];
  };
  return { names: cursor.braced(parseName).flat(), extensible: addition };
}

function parseStruct(cursor: Cursor, kind: StructSyntax['kind']): StructSyntax {
  let markers = 0;
  const parseItem = (): ComponentSyntax[] => {
    if (acceptExtensionMarker(cursor)) return (markers++, []);
    const group = cursor.peek();
    const part = (['root', 'addition'] as const)[markers] ?? 'rest';
    if (part !== 'addition' || !cursor.accept('[', '[')) return [parseComponent(cursor, kind, part)];
    if (cursor.peek().kind === 'number') cursor.accept(cursor.peek().text, ':'); // the group's version
    const members = [parseComponent(cursor, kind, part)];
    while (cursor.accept(',')) members.push(parseComponent(cursor, kind, part));
    if (!cursor.accept(']', ']')) throw cursor.unexpected('"]]"');
    return members.map((member) => ({ ...member, group }));
  };
  const components = cursor.braced(parseItem).flat();
  return { kind, components, extensible: markers > 0 };
}

function parseComponent(cursor: Cursor, kind: StructSyntax['kind'], part: ComponentSyntax['part']): ComponentSyntax {
  const at = cursor.peek();
  if (kind !== 'choice' && cursor.accept('COMPONENTS', 'OF'))
    return { at, type: parseType(cursor), optional: false, part };
  // Before 1994 a field could go without a name; it then takes that of its type.
  const named = isValueName(at) && cursor.peek(1).text !== '<' && cursor.next();
  const type = parseType(cursor);
  let core = type;
  while (core.kind === 'tagged' || core.kind === 'constrained') core = core.inner;
  const name = named ? at.text : core.at.text.replace(/^[A-Z]+/, (capitals) => capitals.toLowerCase());

  const marker = cursor.peek();
  const optional = cursor.accept('OPTIONAL') || cursor.accept('DEFAULT');
  if (optional && kind === 'choice') throw errorAt(marker, `an alternative of a CHOICE cannot be ${marker.text}`);
  // The kernel writes DEFAULT with no value, which leaves the field optional.
  const hasValue = marker.text === 'DEFAULT' && !cursor.sees(',') && !cursor.sees('}') && !cursor.sees('(');
  const value = hasValue ? parseValue(cursor, parseType) : undefined;
  skipActions(cursor);
  return { at, name, type, optional, default: value, part };
}
