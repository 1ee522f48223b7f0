import { coreOf } from '../../support/naive-encoder.js';
import { valueNotation } from './module-values.js';
import { mapValues } from './random.js';
import { hasPart, mayBeImplicit } from './types.js';
import { randomValue } from './values.js';

// Turns a random type into the nearest one that a module can spell, with the values that the compiler gives it.

const ANY = { kind: 'any' };
const SAFE_RANGE = [[-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER]];
const LIKE_KINDS = { unsigned: 'bigint', utf8Octets: 'octetString' };

function integerType({ inner, intervals }, convert) {
  const kind = intervals.flat().includes(Infinity) ? 'bigint' : 'integer';
  const withKind = (layer) => (layer.inner ? { ...layer, inner: withKind(layer.inner) } : { kind });
  return { kind: 'range', inner: withKind(convert(inner)), intervals };
}

/** The type with the `form` of the option `as` that gives it its values, if there is one. */
function withForm(random, type) {
  const { kind, options } = type;
  if (kind === 'utf8Octets') return { ...type, form: options?.orBytes ? 'textOrBytes' : 'text' };
  if (options?.wholeSeconds) return { ...type, form: 'wholeSeconds' };
  if (kind === 'unsigned') return { ...type, form: 'unsigned' };
  return kind === 'integer' && !type.values && random.oneIn(2) ? { ...type, form: 'number' } : undefined;
}

function leafType(type) {
  if (type.kind === 'integer') return { ...type, notation: `INTEGER (${SAFE_RANGE[0].join('..')})` };
  if (type.kind === 'namedBits') return { ...type, options: { extensible: true } };
  return type.names || type.values ? type : { kind: LIKE_KINDS[type.kind] ?? type.kind };
}

function withFreshDefault(random, field) {
  if (!('default' in field)) return field;
  const fresh = { ...field, default: randomValue({ random, rules: 'any' }, field.type) };
  // BER may write a DEFAULT out, and does if the items of a SET OF come in another order than the compiler's.
  const hasOrder = !hasPart(field.type, ({ kind }) => kind === 'setOf');
  if (hasOrder && valueNotation(field.type, fresh.default) !== undefined) return fresh;
  delete fresh.default;
  return { ...fresh, optional: true };
}

/** X.680 25.3: with AUTOMATIC TAGS, fields of which none has a tag are numbered. */
function numbered(fields) {
  return fields.map((field, number) => {
    const kind = mayBeImplicit(field.type) ? 'implicit' : 'explicit';
    return { ...field, type: { kind, inner: field.type, tag: { tagClass: 'context', number }, isAutomatic: true } };
  });
}

/** A CHOICE in a field may have been numbered, so that its tags now clash with those of other fields. */
function needsNumbers(fields) {
  const untagged = fields.filter((field) => !field.type.tag);
  return untagged.length === fields.length || untagged.some((field) => field.type.kind === 'choice');
}

function withoutTags(type) {
  if (type.tag) return withoutTags(type.inner);
  return type.intervals ? { ...type, inner: withoutTags(type.inner) } : type;
}

/** With `isOld`, the module needs no option. */
export function moduleTypeOf(random, root, tagging, isOld = false) {
  const converted = new Map();

  function structType(type) {
    const result = { kind: type.kind, options: { extensible: false, additionsBefore: type.options.additionsBefore } };
    converted.set(type, result);
    if (type.options.extensible) result.options.extensible = type.kind === 'choice' ? true : 'keep';
    const key = type.fields.find(
      (field) => field.isKey && ['oid', 'integer', 'bigint'].includes(coreOf(field.type).kind),
    );
    let fields = type.fields.map((field) => ({ ...field, isKey: field === key, type: convert(field.type, key?.name) }));
    if (tagging === 'AUTOMATIC' && (random.oneIn(2) || needsNumbers(fields))) {
      fields = numbered(fields.map((field) => ({ ...field, type: withoutTags(field.type) })));
    }
    result.fields = fields.map((field) => withFreshDefault(random, field));
    return result;
  }

  /** An open type is followed only if its key is in the same SEQUENCE or SET. */
  function convert(type, key) {
    const inner = (part) => convert(part, key);
    if (type.isRecursion) return { ...type, inner: converted.get(type.inner) };
    if (['map', 'secret', 'lazy'].includes(type.kind)) return inner(type.inner);
    if (type.kind === 'encoded') return inner(type.of);
    if (type.kind === 'range') return integerType(type, inner);
    if (type.kind === 'containing') {
      if (type.options?.bitString) return { kind: 'bitString' };
      const content = inner(type.inner);
      return content.cases ? { ...type, inner: content } : { kind: 'octetString' };
    }
    // The compiler warns of a SIZE on an ObjectDescriptor, and does not enforce it.
    if (type.kind === 'size' && coreOf(type).kind === 'objectDescriptor') return inner(type.inner);
    if (type.inner) return { ...type, inner: inner(type.inner) };
    if (type.element) return { ...type, element: inner(type.element) };
    if (type.cases) return type.key === key ? { ...type, cases: mapValues(type.cases, (each) => convert(each)) } : ANY;
    if (type.fields) return structType(type);
    return isOld ? leafType(type) : (withForm(random, type) ?? leafType(type));
  }
  return convert(root);
}
