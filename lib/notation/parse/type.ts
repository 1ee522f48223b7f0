import type { LeafName } from '../model.js';
import { parseConstraint, parseSize } from './constraint.js';
import type { Cursor } from './cursor.js';
import { errorAt, warnAt } from './faults.js';
import { BUILT_IN, ONE_WORD_TYPES } from './keywords.js';
import { isTypeName, isValueName, isWord, type Token } from './lexer.js';
import { parseClass } from './objects.js';
import type {
  ComponentSyntax,
  ConstraintSyntax,
  Fragment,
  NamedNumber,
  StructSyntax,
  TypeSyntax,
  ValueSyntax,
} from './syntax.js';
import { parseReference, parseValue, seesQualifiedName } from './value.js';

const NOT_TYPES = ['END', 'OPTIONAL', 'DEFAULT', 'OF', 'IMPLICIT', 'EXPLICIT', 'BEGIN'];
const TAG_CLASSES = ['application', 'private', 'universal'] as const;
const TAG_MODES = ['implicit', 'explicit'] as const;
const NO_NAMES: readonly NamedNumber[] = [];

export function parseType(cursor: Cursor): TypeSyntax {
  return cursor.nested(() => {
    while (seesEncodingInstruction(cursor)) skipEncodingInstruction(cursor);
    const type = cursor.sees('[') ? parseTagged(cursor) : parseBareType(cursor);
    return withConstraints(cursor, type);
  });
}

function withConstraints(cursor: Cursor, inner: TypeSyntax): TypeSyntax {
  skipActions(cursor);
  if (!cursor.sees('(')) return inner;
  const at = cursor.peek();
  const constraint = parseConstraint(cursor, parseType);
  return cursor.nested(() => withConstraints(cursor, { kind: 'constrained', at, inner, constraint }));
}

/** The kernel's `({ action })` names a C function to call, which means nothing here. */
export function skipActions(cursor: Cursor): void {
  while (cursor.sees('(', '{') && isValueName(cursor.peek(2))) {
    const action = cursor.peek(2).text;
    if (!cursor.accept('(', '{', action, '}', ')')) return;
  }
}

/** Whether a place is in a module whose header makes `[…]` an instruction for other encoding rules (X.680 13.5). */
function isUnderInstructions({ source, index }: Token): boolean {
  return source.instructionSpans.some(({ start, end }) => start <= index && index < end);
}

/** Whether a prefix such as `[XER: ATTRIBUTE]` comes next. It does not bear on BER (X.680 31.3). */
function seesEncodingInstruction(cursor: Cursor): boolean {
  if (!cursor.sees('[')) return false;
  const first = cursor.peek(1);
  if (!isTypeName(first)) return false;
  if (cursor.peek(2).text === ':') return first.text !== 'TAG';
  const isTag = TAG_CLASSES.some((name) => name.toUpperCase() === first.text) || cursor.peek(2).text === '.';
  return !isTag && isUnderInstructions(first);
}

function skipEncodingInstruction(cursor: Cursor): void {
  let depth = 0;
  do {
    if (cursor.sees('::=') || cursor.atEnd()) throw cursor.unexpected('"]"');
    const { text } = cursor.skip();
    if (text === '[') depth++;
    if (text === ']') depth--;
  } while (depth > 0);
}

function parseTagged(cursor: Cursor): TypeSyntax {
  const at = cursor.next();
  const saysTag = cursor.accept('TAG', ':');
  const tagClass = TAG_CLASSES.find((name) => cursor.accept(name.toUpperCase())) ?? 'context';
  const number = parseValue(cursor, parseType);
  cursor.expect(']');
  if (!saysTag && isUnderInstructions(at)) warnAt(at, 'read as a tag, though under INSTRUCTIONS a tag needs "TAG:"');
  const mode = TAG_MODES.find((name) => cursor.accept(name.toUpperCase()));
  return { kind: 'tagged', at, tagClass, number, mode, inner: parseType(cursor) };
}

/** A type with no tag and no constraint. */
function parseBareType(cursor: Cursor): TypeSyntax {
  const at = cursor.peek();
  const leaf = (name: LeafName): TypeSyntax => ({ kind: 'leaf', at, name });
  if (cursor.accept('OCTET', 'STRING')) return leaf('octetString');
  if (cursor.accept('OBJECT', 'IDENTIFIER')) return leaf('oid');
  if (cursor.accept('BIT', 'STRING')) return cursor.sees('{') ? parseNames(cursor, 'namedBits', at) : leaf('bitString');
  if (cursor.accept('INTEGER')) {
    if (cursor.sees('{')) return parseNames(cursor, 'integer', at);
    return { kind: 'integer', at, names: NO_NAMES, extensible: false };
  }
  if (cursor.accept('ENUMERATED')) return parseNames(cursor, 'enumerated', at);
  if (cursor.accept('CHOICE')) return parseStruct(cursor, 'choice', at);
  if (cursor.accept('SEQUENCE')) {
    return cursor.sees('{') ? parseStruct(cursor, 'sequence', at) : parseList(cursor, 'sequenceOf');
  }
  if (cursor.accept('SET')) return cursor.sees('{') ? parseStruct(cursor, 'set', at) : parseList(cursor, 'setOf');
  if (cursor.accept('ANY')) {
    if (cursor.accept('DEFINED', 'BY')) cursor.take(isValueName, 'the name of a field');
    return leaf('any');
  }
  if (cursor.accept('CLASS')) return { at, ...parseClass(cursor, parseType) };
  if (cursor.accept('EMBEDDED', 'PDV')) return builtIn(at, 'EmbeddedPdv');
  if (cursor.accept('CHARACTER', 'STRING')) return builtIn(at, 'CharacterString');
  if (cursor.accept('INSTANCE', 'OF')) return parseInstanceOf(cursor, at);
  if (isValueName(at) && cursor.accept(at.text, '<')) return { kind: 'selection', at, inner: parseType(cursor) };

  const oneWordType = ONE_WORD_TYPES.get(at.text);
  if (oneWordType) {
    cursor.next();
    return leaf(oneWordType.name);
  }
  // A name in lower case starts a type only as `object.&Field`, `object{…}.&Field` or `module.Type`.
  const isName = isTypeName(at) ? !NOT_TYPES.includes(at.text) : isWord(at) && ['.', '{'].includes(cursor.peek(1).text);
  if (!isName) throw cursor.unexpected('a type');
  return parseReference(cursor, 'reference' as const);
}

function builtIn(at: Token, name: string, actuals?: (Fragment | undefined)[]): TypeSyntax {
  return { kind: 'reference', at: { ...at, text: name }, module: BUILT_IN, actuals };
}

/** X.681 annex C. A table constraint on it is one on both of its fields. */
function parseInstanceOf(cursor: Cursor, at: Token): TypeSyntax {
  const first = cursor.peek();
  parseReference(cursor, 'reference');
  const ofClass = { at: first, end: cursor.peek().index };
  if (!cursor.sees('(', '{')) return builtIn(at, 'InstanceOf', [ofClass, undefined]);
  const constraint = parseConstraint(cursor, parseType);
  return builtIn(at, 'InstanceOf', [ofClass, constraint.kind === 'table' ? constraint.set : undefined]);
}

function parseList(cursor: Cursor, kind: 'sequenceOf' | 'setOf'): TypeSyntax {
  const at = cursor.peek();
  let constraint: ConstraintSyntax | undefined;
  if (cursor.sees('SIZE')) constraint = parseSize(cursor, parseType);
  else if (cursor.sees('(')) constraint = parseConstraint(cursor, parseType);
  if (!cursor.accept('OF')) throw cursor.unexpected(constraint ? '"OF"' : '"{" or "OF"');

  // The items may have a name, which the encoding does not have.
  if (isValueName(cursor.peek()) && !['<', '.'].includes(cursor.peek(1).text)) cursor.skip();
  const list: TypeSyntax = { kind, at, inner: parseType(cursor) };
  return constraint ? { kind: 'constrained', at, inner: list, constraint } : list;
}

function acceptExtensionMarker(cursor: Cursor): boolean {
  if (!cursor.accept('...')) return false;
  if (cursor.sees('!')) cursor.skipTo('}', ',');
  return true;
}

function parseNamedNumber(cursor: Cursor, addition: boolean): NamedNumber {
  // Heimdal's modules name their numbers in capitals, which leaves no doubt where a number follows.
  const at = cursor.take(cursor.peek(1).text === '(' ? isWord : isValueName, 'a name');
  let value: ValueSyntax | undefined;
  if (cursor.accept('(')) {
    value = parseValue(cursor, parseType);
    cursor.expect(')');
  }
  return { at, value, addition };
}

function parseNames(cursor: Cursor, kind: 'integer' | 'enumerated' | 'namedBits', at: Token): TypeSyntax {
  const names: NamedNumber[] = [];
  let extensible = false;
  cursor.braced(() => {
    if (acceptExtensionMarker(cursor)) extensible = true;
    else names.push(parseNamedNumber(cursor, extensible));
  });
  return { kind, at, names: names.slice(), extensible };
}

/** Where a component stands, by the count of extension markers before it. */
const PARTS = ['root', 'addition', 'rest'] as const;

function parseStruct(cursor: Cursor, kind: StructSyntax['kind'], at: Token): TypeSyntax {
  const components: ComponentSyntax[] = [];
  let markers = 0;
  cursor.braced(() => {
    const part = PARTS[markers] ?? 'rest';
    if (acceptExtensionMarker(cursor)) markers++;
    else if (part === 'addition' && cursor.sees('[', '[')) parseAdditionGroup(cursor, kind, components);
    else components.push(parseComponent(cursor, kind, part));
  });
  return { kind, at, components: components.slice(), extensible: markers > 0 };
}

/** Adds the components of a `[[ … ]]`. */
function parseAdditionGroup(cursor: Cursor, kind: StructSyntax['kind'], components: ComponentSyntax[]): void {
  const group = cursor.next();
  cursor.expect('[');
  if (cursor.peek().kind === 'number') cursor.accept(cursor.peek().text, ':'); // the group's version
  do components.push({ ...parseComponent(cursor, kind, 'addition'), group });
  while (cursor.accept(','));
  if (!cursor.accept(']', ']')) throw cursor.unexpected('"]]"');
}

/** Before 1994 a field could go without a name. It then takes that of its type. */
function nameFromType(type: TypeSyntax): string {
  if (type.kind === 'tagged' || type.kind === 'constrained') return nameFromType(type.inner);
  return type.at.text.replace(/^[A-Z]+/, (capitals) => capitals.toLowerCase());
}

function parseComponent(cursor: Cursor, kind: StructSyntax['kind'], part: ComponentSyntax['part']): ComponentSyntax {
  const at = cursor.peek();
  if (kind !== 'choice' && cursor.accept('COMPONENTS', 'OF')) {
    return { at, type: parseType(cursor), optional: false, part };
  }
  const hasName = isValueName(at) && cursor.peek(1).text !== '<' && !seesQualifiedName(cursor);
  if (hasName) cursor.next();
  const type = parseType(cursor);
  const name = hasName ? at.text : nameFromType(type);

  const marker = cursor.peek();
  const optional = cursor.accept('OPTIONAL') || cursor.accept('DEFAULT');
  if (optional && kind === 'choice') throw errorAt(marker, `an alternative of a CHOICE cannot be ${marker.text}`);
  const value = marker.text === 'DEFAULT' ? parseDefault(cursor, marker) : undefined;
  skipActions(cursor);
  return { at, name, type, optional, default: value, part };
}

/** The kernel writes DEFAULT with no value, which leaves the field optional. */
function parseDefault(cursor: Cursor, marker: Token): ValueSyntax | undefined {
  if (!cursor.seesAny([',', '}', '('])) return parseValue(cursor, parseType);
  warnAt(marker, 'DEFAULT has no value, so it is read as OPTIONAL');
  return undefined;
}
