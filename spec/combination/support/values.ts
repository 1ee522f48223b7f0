import { caseOf, coreOf, definite, indefinite, naiveEncode, scopeWithin, treeOf } from '../../support/naive-encoder.js';
import { randomLeafValue, randomSize } from './leaves.js';
import { times } from './random.js';

// Random values of a type, as the naive encoder reads them: `.map()` plays no part here.
//
// A context has `random`, and the `rules` that encoded parts have to follow, or 'any' if they have to suit all.
// With `careless`, what a newer peer added may have the tag of something that the type knows.

const UNKNOWN_NUMBERS = [9, 20, 36, 1000];
const KNOWN_TAGS = [
  ...[0, 1, 2].map((number) => ({ tagClass: 'context', number })),
  ...[2, 4, 12].map((number) => ({ tagClass: 'universal', number })),
];

/** One encoded value that no schema describes. */
export function randomEncoding({ random, rules }, tag) {
  if (rules === 'any' || tag.tagClass === 'universal' || random.oneIn(2)) {
    return definite(tag, false, Buffer.from('a'.repeat(random.pick([1, 1, 2, 130]))));
  }
  const inside = { tagClass: 'context', number: random.below(40) };
  const contents = Buffer.concat(times(random.below(3), () => randomEncoding({ random, rules }, inside)));
  return rules === 'cer' ? indefinite(tag, contents) : definite(tag, true, contents);
}

/** Distinct tags in ascending order, of which no random type has any. */
export function unknownTags({ random, careless }, type) {
  if (careless && random.oneIn(2)) return times(1 + random.below(2), () => random.pick(KNOWN_TAGS));
  const isWide = type.fields.length > 8;
  const classes = isWide ? ['application', 'private'] : ['application', 'context', 'private'];
  const tags = classes.flatMap((tagClass) => UNKNOWN_NUMBERS.map((number) => ({ tagClass, number })));
  const chosen = tags.filter(() => random.oneIn(5));
  return chosen.length > 0 ? chosen : [random.pick(tags)];
}

function numberWithin(random, intervals) {
  const [min, max] = random.pick(intervals);
  const top = max === Infinity ? min + 2 : max;
  return random.pick([min, top, Math.floor((min + top) / 2)]);
}

function randomStruct(context, type, outerScope) {
  const { random } = context;
  const struct = {};
  const fill = (field, scope) => {
    const mayBeAbsent = field.optional || 'default' in field;
    if (mayBeAbsent && random.oneIn(3)) return;
    const isDefault = 'default' in field && random.oneIn(2);
    struct[field.name] = isDefault ? field.default : randomValue(context, field.type, scope);
  };
  for (const field of type.fields) if (field.isKey) fill(field, outerScope);
  const scope = scopeWithin(type, struct, outerScope);
  for (const field of type.fields) if (!field.isKey) fill(field, scope);

  for (const { required, optional } of type.options.groups ?? []) {
    if (!required.every((name) => Object.hasOwn(struct, name))) for (const name of optional) delete struct[name];
  }
  if (type.options.extensible === 'keep' && random.oneIn(2)) {
    struct['...'] = unknownTags(context, type).map((tag) => randomEncoding(context, tag));
  }
  return struct;
}

function randomAlternative(context, type, scope) {
  const { random, recursions = 0 } = context;
  if (type.options.extensible && random.oneIn(3)) {
    return { '...': randomEncoding(context, random.pick(unknownTags(context, type))) };
  }
  // The first alternative of a recursive type ends the recursion.
  const field = recursions > 2 ? type.fields[0] : random.pick(type.fields);
  return { [field.name]: randomValue(context, field.type, scope) };
}

function randomItems(context, type, scope, count = context.random.pick([0, 1, 2, 2, 3])) {
  const items = times(count, () => randomValue(context, type.element, scope));
  if (count > 1 && context.random.oneIn(5)) items[1] = items[0];
  return items;
}

/** Only a short primitive encoding suits all rules, and `t.encoded` looks at no more than its tag. */
function encodingOfType(context, type) {
  const value = randomValue({ ...context, careless: false }, type);
  if (context.rules !== 'any') return naiveEncode(type, value, context.rules);
  return definite(treeOf(type, value).tag, false, Buffer.from('a'));
}

/** `size` is what a `.size()` around the type has chosen. */
export function randomValue(context, type, scope = {}, size = undefined) {
  const { random } = context;
  if (type.values) return random.pick(type.values);
  if (type.isRecursion)
    return randomValue({ ...context, recursions: (context.recursions ?? 0) + 1 }, type.inner, scope);
  switch (type.kind) {
    case 'size':
      return randomValue(context, type.inner, scope, numberWithin(random, type.intervals));
    case 'range':
      return (coreOf(type).kind === 'bigint' ? BigInt : Number)(numberWithin(random, type.intervals));
    case 'any':
      return randomEncoding(context, random.pick([...KNOWN_TAGS, { tagClass: 'private', number: 48 }]));
    case 'encoded':
      return encodingOfType(context, type.of);
    case 'rest':
      return random.either(
        () => random.bytes(randomSize(random)),
        () => new Uint8Array(random.below(4)),
      );
    case 'definedBy':
      return randomValue(context, caseOf(type, scope), scope);
    case 'sequence':
    case 'set':
      return randomStruct(context, type, scope);
    case 'choice':
      return randomAlternative(context, type, scope);
    case 'sequenceOf':
    case 'setOf':
      return randomItems(context, type, scope, size);
    default:
      return type.inner ? randomValue(context, type.inner, scope, size) : randomLeafValue(random, type, size);
  }
}
