import { coreOf, identifier, keyName, tagsOf } from '../../support/naive-encoder.js';
import { randomLeaf, TEXT_KINDS } from './leaves.js';
import { times } from './random.js';
import { randomValue } from './values.js';

// Random types, as the descriptions that the naive encoder reads.
//
// A context has `random`, the `depth` that is left, the `keys` that an open type could use here, and the types that
// were `made` so far. With `careless`, nothing is done to keep tags apart, so the type may be ambiguous.
// With `irregular`, there are also card tags and `t.rest()`, which are not X.690.
// With `released`, there is only what 0.2.0 can declare.

const FIELD_NAMES = ['a', 'b', 'c', 'd', 'length', 'toString', 'constructor', 'with-hyphen'];
const KEY_NAMES = ['id', 'type'];
/** The fields around a key, from the inside out. */
const KEY_HOLDERS = [[], [], [], ['header'], ['header', 'envelope']];
const TAG_CLASSES = ['context', 'context', 'application', 'private'];
/** After the octet FF of a private tag, 48 and 49 look like a SEQUENCE and a SET after filler. */
const TAG_NUMBERS = [0, 1, 2, 3, 4, 30, 31, 48, 49, 127, 128, 2 ** 31 - 1];
const SIZED_KINDS = [...TEXT_KINDS, 'octetString', 'utf8Octets', 'bitString', 'sequenceOf', 'setOf'];
const SIZES = [[[0, 3]], [[2, 2]], [[1, Infinity]], [[1, 1], [3, 4]]]; // prettier-ignore
const RANGES = [[[0, 255]], [[-128, 127]], [[0, 2 ** 32 - 1]], [[1, Infinity]], [[-5, -1], [200, 200]]]; // prettier-ignore

const deeper = (context) => ({ ...context, depth: context.depth - 1 });
const tagText = (tag) => `${tag.tagClass} ${tag.number}`;
export const randomTag = (random) => ({ tagClass: random.pick(TAG_CLASSES), number: random.pick(TAG_NUMBERS) });

export function partsOf(type) {
  if (type.isRecursion) return [];
  if (type.fields) return type.fields.map((field) => field.type);
  return type.cases ? Object.values(type.cases) : [type.inner ?? type.element].filter(Boolean);
}

export const hasPart = (type, test) => test(type) || partsOf(type).some((part) => hasPart(part, test));

/** Whether decoding leaves out what a newer peer added. */
export const dropsFields = (type) =>
  hasPart(type, ({ kind, options }) => (kind === 'sequence' || kind === 'set') && options.extensible === true);

/** Whether the type can be used alone: every open type in it finds its key in it. */
export function isClosed(type, keys = []) {
  if (type.kind === 'definedBy' && !keys.includes(type.key)) return false;
  const own = type.fields?.filter((field) => field.isKey).map(keyName) ?? [];
  return partsOf(type).every((part) => isClosed(part, [...keys, ...own]));
}

/** The CHOICE, ANY or open type that has no tag around it, if the type is one. */
function untaggedCore(type) {
  if (type.tag || type.kind === 'containing') return undefined;
  if (type.inner ?? type.of) return untaggedCore(type.inner ?? type.of);
  return ['choice', 'any', 'definedBy'].includes(type.kind) ? type : undefined;
}

function takesAnyTag(type) {
  const core = untaggedCore(type);
  if (core?.kind !== 'choice') return core !== undefined;
  return core.options.extensible || core.fields.some((field) => takesAnyTag(field.type));
}

/** The value of `t.encoded` has the tag in it, so another tag would call for other values. */
const isEncodedAtTop = (type) =>
  type.kind === 'encoded' || (!type.tag && type !== coreOf(type) && isEncodedAtTop(type.inner));

export const mayBeImplicit = (type) => untaggedCore(type) === undefined && !isEncodedAtTop(type);

export function tagged(random, inner, tag = randomTag(random)) {
  return { kind: mayBeImplicit(inner) && random.oneIn(2) ? 'implicit' : 'explicit', inner, tag };
}

function limited(random, inner) {
  const { kind } = coreOf(inner);
  if (hasLayer(inner, 'map') || hasLayer(inner, 'size') || hasLayer(inner, 'range')) return inner;
  if (SIZED_KINDS.includes(kind)) return { kind: 'size', inner, intervals: random.pick(SIZES) };
  if (kind === 'integer' || kind === 'bigint') return { kind: 'range', inner, intervals: random.pick(RANGES) };
  return inner;
}

export const hasLayer = (type, kind) => type.kind === kind || (type !== coreOf(type) && hasLayer(type.inner, kind));

function modified(random, type, modifiers = ['tag', 'tag', 'limit', 'limit', 'map', 'secret', 'lazy']) {
  if (!random.oneIn(2)) return type;
  const kind = random.pick(modifiers);
  if (kind === 'tag') return modified(random, tagged(random, type), modifiers);
  return modified(random, kind === 'limit' ? limited(random, type) : { kind, inner: type }, modifiers);
}

/** Puts a tag on each field that could be taken for another. */
function keepTagsApart({ random, careless }, kind, fields, isExtensible) {
  if (careless) return fields;
  const taken = new Set();
  const isFree = (tag) => !taken.has(tagText(tag));
  let followsOptional = false;
  return fields.map((field) => {
    const mayBeAbsent = field.optional || 'default' in field;
    const isFoundByPlace = kind === 'sequence' && !mayBeAbsent && !followsOptional && !isExtensible;
    followsOptional = mayBeAbsent;
    if (isFoundByPlace) return field;
    let { type } = field;
    while (takesAnyTag(type) || !tagsOf(type).every(isFree)) type = tagged(random, field.type);
    for (const tag of tagsOf(type)) taken.add(tagText(tag));
    return { ...field, type };
  });
}

function withPresence({ random }, field, presences = ['required', 'required', 'optional', 'default']) {
  const presence = random.pick(presences);
  if (presence === 'optional') return { ...field, optional: true };
  const mayHaveDefault = isClosed(field.type) && !hasPart(field.type, (part) => part.isRecursion);
  if (presence === 'required' || !mayHaveDefault) return field;
  return { ...field, default: randomValue({ random, rules: 'any' }, field.type) };
}

function randomKey(context) {
  const { random } = context;
  const oids = ['1.2.3', '2.5.4.3', '2.999'];
  const alternatives = [
    { name: 'local', type: { kind: 'integer', values: [0, 1, -7] } },
    { name: 'global', type: { kind: 'oid', values: oids } },
  ];
  const [type, ids] = random.pick([
    [{ kind: 'oid', values: oids }, oids.slice(0, 2)],
    [{ kind: 'integer', values: [0, 1, 300] }, ['0', '300']],
    [{ kind: 'bigint', values: [0n, 1n, 2n ** 64n] }, ['1', String(2n ** 64n)]],
    [{ kind: 'enumerated', names: { a: 5, b: 0, c: 1 }, options: { extensible: random.oneIn(2) } }, ['0', '5']],
    [{ kind: 'choice', fields: alternatives, options: { extensible: false } }, ['1', '1.2.3']],
  ]);
  const modifiers = ['tag', 'map', 'secret', 'lazy'];
  const presences = ['required', 'required', 'required', 'default', 'optional'];
  let field = withPresence(
    context,
    { name: random.pick(KEY_NAMES), type: modified(random, type, modifiers) },
    presences,
  );
  const path = [];
  for (const name of context.released ? [] : random.pick(KEY_HOLDERS)) {
    const holder = { kind: random.pick(['sequence', 'set']), fields: [field], options: {} };
    path.unshift(field.name);
    field = withPresence(context, { name, type: modified(random, holder, modifiers) }, presences);
  }
  return { ...field, isKey: true, ids, path };
}

function randomOpenType(context) {
  const [key, ids] = context.random.pick(Object.entries(context.keys));
  const cases = Object.fromEntries(ids.map((id) => [id, randomType(deeper(context))]));
  return { kind: 'definedBy', key, cases };
}

function structOptions(random, kind, fields) {
  const options = { extensible: random.pick([false, false, true, 'keep', 'keep']) };
  if (kind === 'sequence' && options.extensible && fields.length > 0 && random.oneIn(3)) {
    options.additionsBefore = random.pick(fields).name;
  }
  const optional = fields.filter((field) => field.optional && !field.isKey).map((field) => field.name);
  if (optional.length > 1 && random.oneIn(2)) options.groups = [{ required: [optional[0]], optional: [optional[1]] }];
  return options;
}

/** A field hides every outer key that starts with its name. */
function keysWithin(key, outerKeys) {
  const visible = Object.entries(outerKeys).filter(([name]) => name.split('.')[0] !== key.name);
  return { ...Object.fromEntries(visible), [keyName(key)]: key.ids };
}

function randomStruct(context) {
  const { random } = context;
  const kind = random.pick(['sequence', 'sequence', 'set']);
  const key = random.oneIn(3) ? randomKey(context) : undefined;
  const inside = { ...deeper(context), keys: key ? keysWithin(key, context.keys) : context.keys };
  const names = random.shuffle(FIELD_NAMES).slice(0, random.pick([0, 1, 1, 2, 2, 3, 4]));
  const fields = names.map((name) => withPresence(inside, { name, type: randomType(inside) }));
  if (key) fields.splice(random.oneIn(3) ? random.below(fields.length + 1) : 0, 0, key);
  const options = structOptions(random, kind, fields);
  return { kind, fields: keepTagsApart(context, kind, fields, options.extensible), options };
}

/** A struct with so many optional fields that the library builds its values in another way. */
export function wideStruct({ random }) {
  const fields = times(random.pick([6, 9, 17, 34]), (number) => ({
    name: `field${number}`,
    type: tagged(random, { kind: random.pick(['integer', 'boolean']) }, { tagClass: 'context', number }),
  })).map((field) => withPresence({ random }, field, ['optional', 'optional', 'optional', 'default', 'required']));
  const kind = random.pick(['sequence', 'set']);
  return { kind, fields, options: structOptions(random, kind, fields) };
}

function randomChoice(context) {
  const { random } = context;
  const names = random.shuffle(FIELD_NAMES).slice(0, 1 + random.below(3));
  const fields = names.map((name) => ({ name, type: randomType(deeper(context)) }));
  return { kind: 'choice', fields: keepTagsApart(context, 'choice', fields), options: { extensible: random.oneIn(3) } };
}

function recursiveType(context) {
  const { random } = context;
  const tree = { kind: 'choice', fields: [], options: { extensible: false } };
  const branches = {
    kind: random.pick(['sequenceOf', 'setOf']),
    element: { kind: 'lazy', inner: tree, isRecursion: true },
  };
  const leaf = randomType({ ...context, depth: 0, keys: {} });
  tree.fields.push(
    { name: 'leaf', type: tagged(random, leaf, { tagClass: 'context', number: 0 }) },
    { name: 'branches', type: branches },
  );
  return tree;
}

function randomContaining(context) {
  const inner = randomType(deeper(context));
  const isInBits = !context.released && context.random.oneIn(3);
  return { kind: 'containing', inner, ...(isInBits && { options: { bitString: true } }) };
}

/** Its values are encodings of the type that it is `of`. Its tags have to allow the primitive form, which suits all rules. */
function encodedType({ random, depth }) {
  const type = randomType({ random, depth: Math.min(depth - 1, 1) });
  const hasOwnForm = takesAnyTag(type) || tagsOf(type).some(({ tagClass }) => tagClass === 'universal');
  const isLeaf = partsOf(coreOf(type)).length === 0 && !coreOf(type).fields;
  return { kind: 'encoded', of: hasOwnForm && !isLeaf ? tagged(random, type) : type };
}

function unmodifiedType(context) {
  const { random, depth, keys, made } = context;
  if (depth >= 0 && Object.keys(keys).length > 0 && random.oneIn(2)) return randomOpenType(context);
  if (made.length > 0 && random.oneIn(10)) return random.pick(made);
  if (depth >= 0 && !context.released && random.oneIn(20)) return encodedType(context);
  if (depth <= 0) return random.oneIn(10) ? { kind: 'any' } : randomLeaf(random, context.released);
  if (random.oneIn(25)) return random.pick([wideStruct, recursiveType])(context);
  return random.either(
    () => randomLeaf(random, context.released),
    () => randomStruct(context),
    () => randomStruct(context),
    () => randomStruct(context),
    () => randomChoice(context),
    () => ({ kind: 'sequenceOf', element: randomType(deeper(context)) }),
    () => ({ kind: 'setOf', element: randomType(deeper(context)) }),
    () => randomContaining(context),
  );
}

/** ISO 7816's tags, of which some have a small number in two octets. A type's own form has to be that of the tag. */
function withCardTag(random, inner) {
  if (!mayBeImplicit(inner)) return inner;
  const tagClass = random.pick(TAG_CLASSES);
  const tag = random.pick([
    { tagClass, number: random.pick([0, 1, 2, 30]), isLong: true },
    { tagClass, number: random.pick([2, 48, 128]) },
  ]);
  const octets = identifier(tag, isConstructed(inner));
  return { kind: 'implicit', inner, tag, cardTag: octets.reduce((sum, octet) => sum * 256 + octet) };
}

function isConstructed(type) {
  if (type.kind === 'explicit' || type.fields || type.element) return true;
  return type.kind !== 'containing' && type.inner !== undefined && isConstructed(type.inner);
}

function irregularType(context) {
  const { random } = context;
  if (random.oneIn(3)) {
    const rest = random.pick([
      { kind: 'rest' },
      { kind: random.pick(['map', 'secret', 'lazy']), inner: { kind: 'rest' } },
    ]);
    const fields = [
      { name: 'first', type: randomType(deeper(context)) },
      { name: 'rest', type: rest },
    ];
    return { kind: 'sequence', fields, options: {} };
  }
  return withCardTag(random, unmodifiedType(context));
}

export function randomType({ keys = {}, made = [], ...rest }) {
  const make = rest.irregular && rest.random.oneIn(3) ? irregularType : unmodifiedType;
  const type = modified(rest.random, make({ ...rest, keys, made }));
  if (isClosed(type)) made.push(type);
  return type;
}
