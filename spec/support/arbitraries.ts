import fc from 'fast-check';
import { t } from '../../lib/index.js';

// Random types, as the descriptions that the naive encoder reads, and random values of them.

const NAMES = { a: 0, b: 1, c: 7, d: 8, e: 300 };
const textOf = (alphabet) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 80, size: 'max' });
const unicode = fc.oneof(fc.string({ unit: 'binary' }), textOf('abc'), fc.string({ unit: 'binary', minLength: 400 }));
const octets = fc.oneof(
  fc.uint8Array(),
  fc.uint8Array({ minLength: 120, maxLength: 260 }),
  fc.uint8Array({ minLength: 995, maxLength: 1005 }),
);
const arcs = fc.array(fc.oneof(fc.nat(200), fc.nat(), fc.bigInt(0n, 2n ** 130n)));
const date = (min, max) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
const seconds = date('1950-01-01', '2049-12-31T23:59:59Z').map((time) => new Date(Math.floor(time / 1000) * 1000));

const LEAVES = {
  boolean: fc.boolean(),
  null: fc.constant(null),
  real: fc.double(),
  integer: fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.integer({ min: -300, max: 300 })),
  bigint: fc.bigInt(),
  unsigned: octets.map((value) => Uint8Array.of(value[0] || 1, ...value)),
  enumerated: fc.constantFrom(...Object.keys(NAMES)),
  namedBits: fc.subarray(Object.keys(NAMES)),
  oid: fc.tuple(fc.constantFrom('0.0', '1.2', '1.39', '2.5', '2.999'), arcs).map((parts) => parts.flat().join('.')),
  relativeOid: arcs.map((parts) => [0, ...parts].join('.')),
  octetString: octets,
  bitString: fc
    .tuple(octets, fc.nat(7))
    .map(([value, unusedBits]) => ({ bytes: Uint8Array.of(...value, 0x80), unusedBits })),
  utf8Octets: unicode,
  utf8String: unicode,
  universalString: unicode,
  bmpString: textOf('aé中\uffff'),
  printableString: textOf("Az9 '?"),
  ia5String: textOf('a\0\x7f'),
  numericString: textOf('09 '),
  visibleString: textOf(' ~a'),
  teletexString: textOf('a\x80\xff'),
  generalString: textOf('a\x1b\xe9'),
  graphicString: textOf('a\xe9'),
  videotexString: textOf('a\x1b'),
  objectDescriptor: textOf('a b'),
  utcTime: seconds,
  generalizedTime: fc.oneof(seconds, date('0000-01-01', '9999-12-31')),
};

const tagClass = fc.constantFrom('context', 'application', 'private');
const tagNumber = fc.constantFrom(0, 1, 29, 30, 31, 127, 128, 2 ** 31 - 9);
const tagged = (inner, implicit, tag) => ({
  kind: implicit && inner.kind !== 'choice' ? 'implicit' : 'explicit',
  inner,
  tag,
});

export function valuesOf(type) {
  if (type.inner) return valuesOf(type.inner);
  if (type.element) return fc.array(valuesOf(type.element), { maxLength: 3 });
  if (type.kind === 'choice')
    return fc.oneof(...type.fields.map(({ name, type }) => valuesOf(type).map((value) => ({ [name]: value }))));
  if (!type.fields) return LEAVES[type.kind];
  const valueOf = (field) =>
    'default' in field ? fc.oneof(fc.constant(field.default), valuesOf(field.type)) : valuesOf(field.type);
  return fc.record(Object.fromEntries(type.fields.map((field) => [field.name, valueOf(field)])), {
    requiredKeys: type.fields.filter((field) => !field.optional).map((field) => field.name),
  });
}

function fieldsOf(inner, mayBeAbsent) {
  const presence = fc.constantFrom('required', ...(mayBeAbsent ? ['optional', 'default'] : []));
  const field = fc.tuple(inner, presence, fc.boolean(), tagClass).chain(([type, presence, implicit, tagClass]) =>
    valuesOf(type).map((value) => ({
      type,
      implicit,
      tagClass,
      extra: { required: {}, optional: { optional: true }, default: { default: value } }[presence],
    })),
  );
  // Tags are distinct and descending, so that a SET has to be put in order.
  return fc.tuple(fc.array(field, { minLength: 1, maxLength: 4 }), tagNumber).map(([fields, first]) =>
    fields.map(({ type, implicit, tagClass, extra }, index) => ({
      name: `field${index}`,
      type: tagged(type, implicit, { tagClass, number: first + 4 - index }),
      ...extra,
    })),
  );
}

function typesOfDepth(depth) {
  const leaf = fc.constantFrom(...Object.keys(LEAVES)).map((kind) => ({ kind, names: NAMES }));
  if (depth === 0) return leaf;
  const inner = typesOfDepth(depth - 1);
  return fc.oneof(
    leaf,
    fc.record({ kind: fc.constantFrom('sequence', 'set'), fields: fieldsOf(inner, true) }),
    fc.record({
      kind: fc.constant('sequence'),
      fields: fc
        .array(inner, { maxLength: 3 })
        .map((types) => types.map((type, index) => ({ name: `field${index}`, type }))),
    }),
    fc.record({ kind: fc.constant('choice'), fields: fieldsOf(inner, false) }),
    fc.record({ kind: fc.constantFrom('sequenceOf', 'setOf'), element: inner }),
    fc.record({ kind: fc.constant('containing'), inner }),
    fc.tuple(inner, fc.boolean(), fc.record({ tagClass, number: tagNumber })).map((parts) => tagged(...parts)),
  );
}

export const typesWithValues = typesOfDepth(3).chain((type) => valuesOf(type).map((value) => ({ type, value })));

export function schemaOf(type) {
  if (type.tag) return schemaOf(type.inner)[type.kind](type.tag.number, type.tag.tagClass);
  if (type.inner ?? type.element) return t[type.kind](schemaOf(type.inner ?? type.element));
  if (!type.fields) return t[type.kind](type.names);
  const declare = (field, schema) =>
    'default' in field ? schema.default(field.default) : field.optional ? schema.optional() : schema;
  return t[type.kind](
    Object.fromEntries(type.fields.map((field) => [field.name, declare(field, schemaOf(field.type))])),
  );
}

/** The value with every SET OF in one order, since decoding need not keep the order that was given. */
export function withSortedSets(type, value) {
  if (type.inner) return withSortedSets(type.inner, value);
  if (type.fields) {
    const present = type.fields.filter(({ name }) => name in value);
    return Object.fromEntries(present.map((field) => [field.name, withSortedSets(field.type, value[field.name])]));
  }
  if (!type.element) return value;
  const items = value.map((item) => withSortedSets(type.element, item));
  return type.kind === 'setOf' ? items.sort((a, b) => (fc.stringify(a) < fc.stringify(b) ? -1 : 1)) : items;
}
