import { Asn1Error, t } from '../index.js';
import { fromHex } from '../support/bytes.js';
import { isValueName } from './cursor.js';
import { errorAt, unsupported } from './lexer.js';
import { LEAF_VALUES, type LeafName, narrow } from './model.js';
import type { Scope, Scoped } from './scope.js';
import type { ModuleSyntax, NamedNumber, StructSyntax, TypeSyntax, ValueSyntax } from './syntax.js';

// What value notation means, as the JavaScript value of its type.

type Value = Scoped<ValueSyntax>;

/** The arcs that may be written by name alone, under the arcs before them (X.660 A.2 to A.4). */
const NAMED_ARCS = new Map(
  Object.entries({
    '/itu-t': 0,
    '/ccitt': 0,
    '/iso': 1,
    '/joint-iso-itu-t': 2,
    '/joint-iso-ccitt': 2,
    '0/recommendation': 0,
    '0/question': 1,
    '0/administration': 2,
    '0/network-operator': 3,
    '0/identified-organization': 4,
    '1/standard': 0,
    '1/member-body': 2,
    '1/identified-organization': 3,
  }),
);
const REALS = new Map(Object.entries({ 'PLUS-INFINITY': Infinity, 'MINUS-INFINITY': -Infinity, 'NOT-A-NUMBER': NaN }));
const Oid = t.oid();

const isInteger = ({ kind, at }: ValueSyntax): boolean => kind === 'token' && /^-?\d+$/.test(at.text);
const expected = (what: string, { syntax }: Value): Asn1Error => errorAt(syntax.at, `expected ${what}`);

/** Follows the names of values until one is written out, or is one of the type's own `names`. */
function written(scope: Scope, value: Value, names: readonly NamedNumber[] = []): Value {
  const { module, syntax } = value;
  if (syntax.kind !== 'token' || !isValueName(syntax.at) || names.some(({ at }) => at.text === syntax.at.text))
    return value;
  const found = scope.find(module, syntax);
  const type = scope.core({ module: found.module, syntax: found.syntax.type });
  const next = { module: found.module, syntax: found.syntax.value! };
  return scope.nested(syntax.at, () => {
    if (type.syntax.kind !== 'integer') return written(scope, next, names);
    const number = type.syntax.names.find(({ at }) => at.text === next.syntax.at.text)?.value;
    return written(scope, number ? { module: type.module, syntax: number } : next);
  });
}

export function integerValue(scope: Scope, value: Value, type?: Scoped<TypeSyntax>): bigint {
  const named =
    type?.syntax.kind === 'integer' && type.syntax.names.find(({ at }) => at.text === value.syntax.at.text)?.value;
  const { syntax } = written(scope, named ? { module: type.module, syntax: named } : value);
  if (!isInteger(syntax)) throw expected('an integer', value);
  return BigInt(syntax.at.text);
}

function oidValue(scope: Scope, value: Value): string {
  const { module, syntax } = written(scope, value);
  if (syntax.kind !== 'braces' || syntax.groups.length !== 1) throw expected('an object identifier', value);
  const arcs: (string | number | bigint)[] = [];
  for (const part of syntax.groups[0]) {
    const item = { module, syntax: part.kind === 'named' ? part.value : part };
    const isBareName = part.kind === 'token' && !part.module && !scope.has(module, part.at.text);
    const arc = isBareName && arcs.length < 2 ? NAMED_ARCS.get(`${arcs.join()}/${part.at.text}`) : undefined;
    const isPrefix = arc === undefined && written(scope, item).syntax.kind === 'braces';
    arcs.push(arc ?? scope.nested(part.at, () => (isPrefix ? oidValue(scope, item) : integerValue(scope, item))));
  }
  return arcs.join('.');
}

/** The bits of `'0101'B` or `'5A'H`, as ones and zeros. */
function bitsOf(value: Value): string {
  const [, digits, radix] = /^'(.*)'([BH])$/.exec(value.syntax.at.text.replace(/\s/g, '')) ?? [];
  if (radix === 'B' && /^[01]*$/.test(digits)) return digits;
  if (radix !== 'H' || !/^[\dA-F]*$/i.test(digits)) throw expected("bits such as '01'B or '5A'H", value);
  return digits.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0'));
}

function bytesOf(bits: string): Uint8Array {
  return fromHex(bits.replace(/.{1,8}/g, (byte) => parseInt(byte.padEnd(8, '0'), 2).toString(16).padStart(2, '0')));
}

function leafValue(scope: Scope, value: Value, name: LeafName): unknown {
  const { at, kind } = value.syntax;
  switch (name) {
    case 'boolean':
      if (at.text !== 'TRUE' && at.text !== 'FALSE') throw expected('TRUE or FALSE', value);
      return at.text === 'TRUE';
    case 'null':
      if (at.text !== 'NULL') throw expected('NULL', value);
      return null;
    case 'real':
      if (at.kind !== 'number' && !REALS.has(at.text)) throw expected('a decimal number', value);
      return REALS.get(at.text) ?? Number(at.text);
    case 'oid':
    case 'relativeOid':
      return checkedOid(scope, value, name);
    case 'octetString':
      return bytesOf(bitsOf(value));
    case 'bitString':
      return { bytes: bytesOf(bitsOf(value)), unusedBits: -bitsOf(value).length & 7 };
    case 'any':
      if (at.text === 'NULL') return Uint8Array.of(5, 0);
      if (kind === 'braces') throw unsupported(at, 'values of ANY other than NULL and integers');
      return t.bigint().encode(integerValue(scope, value));
    default:
      if (LEAF_VALUES[name] === 'Date') throw unsupported(at, 'time values');
      if (at.kind !== 'string') throw expected('a string in double quotes', value);
      // A string that runs over several lines has neither the line ends nor the space around them (X.680 12.14.1).
      return at.text
        .slice(1, -1)
        .replaceAll('""', '"')
        .replace(/[^\S\n]*\n\s*/g, '');
  }
}

function checkedOid(scope: Scope, value: Value, name: 'oid' | 'relativeOid'): string {
  const oid = oidValue(scope, value);
  try {
    if (name === 'oid') Oid.encode(oid);
  } catch (error) {
    throw errorAt(value.syntax.at, (error as Asn1Error).reason);
  }
  return oid;
}

function groupsOf(value: Value): readonly (readonly ValueSyntax[])[] {
  if (value.syntax.kind !== 'braces') throw expected('a value in braces', value);
  return value.syntax.groups;
}

function structValue(scope: Scope, value: Value, module: ModuleSyntax, { kind, components }: StructSyntax): unknown {
  const { syntax } = value;
  const groups = kind === 'choice' && syntax.kind === 'named' ? [[syntax, syntax.value]] : groupsOf(value);
  const entries = groups.map((group, position) => {
    // Before 1994 the values of a SEQUENCE could go without their names.
    const component =
      group.length > 1 ? components.find(({ name }) => name === group[0].at.text) : components[position];
    if (!component?.name || group.length > 2) throw errorAt(group[0].at, 'expected the name of a field and its value');
    return [component.name, valueOf(scope, { ...value, syntax: group.at(-1)! }, { module, syntax: component.type })];
  });
  return Object.fromEntries(entries);
}

/** The numbers of an ENUMERATED or of named bits. An item with none takes the first that is free (X.680 20.3, 20.6). */
export function numbersOf(scope: Scope, module: ModuleSyntax, names: readonly NamedNumber[]): Map<string, number> {
  const given = names.map(({ value }) => value && Number(integerValue(scope, { module, syntax: value })));
  const taken = new Set(given.filter((_, index) => !names[index].addition));
  const numbers = new Map<string, number>();
  const free = { root: 0, addition: 0 };
  names.forEach(({ at, addition }, index) => {
    if (numbers.has(at.text)) throw errorAt(at, `${at.text} is there twice`);
    const part = addition ? 'addition' : 'root';
    while (taken.has(free[part])) free[part]++;
    const number = given[index] ?? free[part];
    if (addition) free.addition = number + 1;
    taken.add(number);
    numbers.set(at.text, number);
  });
  return numbers;
}

export function valueOf(scope: Scope, given: Value, ofType: Scoped<TypeSyntax>): unknown {
  return scope.nested(given.syntax.at, () => {
    const core = scope.core(ofType);
    const { module, syntax: type } = core;
    if (type.kind === 'integer') return narrow(integerValue(scope, given, core));
    const value = written(scope, given, type.kind === 'enumerated' ? type.names : []);
    switch (type.kind) {
      case 'leaf':
        return leafValue(scope, value, type.name);
      case 'enumerated':
        return value.syntax.at.text;
      case 'namedBits': {
        if (value.syntax.kind === 'braces') return groupsOf(value).map(([{ at }]) => at.text);
        const bits = bitsOf(value);
        return [...numbersOf(scope, module, type.names)].filter(([, bit]) => bits[bit] === '1').map(([name]) => name);
      }
      case 'sequenceOf':
      case 'setOf':
        return groupsOf(value).map((group) =>
          valueOf(scope, { ...value, syntax: group.at(-1)! }, { module, syntax: type.inner }),
        );
      default:
        return structValue(scope, value, module, type as StructSyntax);
    }
  });
}
