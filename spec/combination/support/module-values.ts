import { contentsOf } from '../../support/naive-contents.js';
import { coreOf } from '../../support/naive-encoder.js';

// X.680's notation for values.

class NoNotation extends Error {}

function none() {
  throw new NoNotation();
}

const hex = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
const nameOf = (name) => (typeof name === 'string' ? name : none());
const arcs = (text) => `{ ${text.replaceAll('.', ' ')} }`;
const timeNotation = (value, type) => `"${contentsOf(type, value)}"`;

function realNotation(value) {
  if (Number.isNaN(value)) return 'NOT-A-NUMBER';
  if (!Number.isFinite(value)) return value > 0 ? 'PLUS-INFINITY' : 'MINUS-INFINITY';
  return Object.is(value, -0) ? '-0' : String(value).replace('e+', 'e');
}

function bitsNotation({ bytes, unusedBits }) {
  const bits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
  return `'${bits.slice(0, bits.length - unusedBits)}'B`;
}

function fieldsNotation(value, type, separator) {
  if (Object.hasOwn(value, '...')) none();
  const present = type.fields.filter(({ name }) => Object.hasOwn(value, name));
  return present.map((field) => field.name + separator + notationOf(field.type, value[field.name])).join(', ');
}

const structNotation = (value, type) => `{ ${fieldsNotation(value, type, ' ')} }`;
const listNotation = (items, type) => `{ ${items.map((item) => notationOf(type.element, item)).join(', ')} }`;
const textNotation = (text) => (/^[ -~é中😀]*$/u.test(text) ? `"${text.replaceAll('"', '""')}"` : none());

const NOTATIONS = {
  boolean: (value) => String(value).toUpperCase(),
  null: () => 'NULL',
  real: realNotation,
  integer: String,
  bigint: String,
  enumerated: nameOf,
  namedBits: (names) => `{ ${names.map(nameOf).join(', ')} }`,
  oid: arcs,
  relativeOid: arcs,
  octetString: (bytes) => `'${hex(bytes)}'H`,
  utf8Octets: (textOrBytes) => `'${hex(textOrBytes)}'H`,
  unsigned: (magnitude) => String(BigInt(`0x${hex(magnitude)}`)),
  bitString: bitsNotation,
  utcTime: timeNotation,
  generalizedTime: timeNotation,
  sequence: structNotation,
  set: structNotation,
  choice: (value, type) => fieldsNotation(value, type, ' : '),
  sequenceOf: listNotation,
  setOf: listNotation,
  any: none,
  definedBy: none,
  containing: none,
};

function notationOf(type, value) {
  const core = coreOf(type);
  const notation = (NOTATIONS[core.kind] ?? textNotation)(value, core);
  return notation.length < 4000 ? notation : none();
}

/** Undefined for a value that a module cannot spell, such as an addition that has no name. */
export function valueNotation(type, value) {
  try {
    return notationOf(type, value);
  } catch (error) {
    if (error instanceof NoNotation) return undefined;
    throw error;
  }
}
