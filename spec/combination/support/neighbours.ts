import { randomNames } from './leaves.js';
import { mapValues } from './random.js';
import { isClosed, randomTag } from './types.js';
import { randomValue } from './values.js';

// Types that take the same JavaScript values as another, and may write other bytes for them.

const LIKE_KINDS = {
  integer: ['bigint', 'real'],
  utf8String: ['utf8Octets', 'universalString'],
  printableString: ['ia5String', 'bmpString', 'utf8String'],
  numericString: ['visibleString', 'universalString'],
  teletexString: ['utf8String', 'bmpString'],
  utcTime: ['generalizedTime'],
  oid: ['relativeOid'],
  sequenceOf: ['setOf'],
};

function neighbourField(random, field) {
  if (field.isKey) return field;
  const type = neighbourOf(random, field.type);
  const isReplaced = 'default' in field && isClosed(field.type) && random.oneIn(2);
  return { ...field, type, ...(isReplaced && { default: randomValue({ random, rules: 'any' }, field.type) }) };
}

function withNeighbourParts(random, type) {
  if (type.inner) return { ...type, inner: neighbourOf(random, type.inner) };
  if (type.element) return { ...type, element: neighbourOf(random, type.element) };
  if (type.cases) return { ...type, cases: mapValues(type.cases, (each) => neighbourOf(random, each)) };
  return type.fields ? { ...type, fields: type.fields.map((field) => neighbourField(random, field)) } : type;
}

/** Every value of `type` is an input of the result, which may be a type that cannot be declared. */
export function neighbourOf(random, original) {
  if (original.isRecursion) return original;
  const type = withNeighbourParts(random, original);
  if (random.oneIn(2)) return type;
  if (type.kind in LIKE_KINDS) return { ...type, kind: random.pick(LIKE_KINDS[type.kind]), options: undefined };
  if (type.names) return { ...type, names: randomNames(random, type.kind) };
  if (type.tag) return { ...type, kind: 'explicit', tag: randomTag(random) };
  if (type.kind === 'containing' || type.intervals) return type.inner;
  if (type.kind === 'sequence' && !type.options.extensible) return { ...type, fields: random.shuffle(type.fields) };
  return type;
}
