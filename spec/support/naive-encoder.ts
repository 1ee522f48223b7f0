import { base128, contentsOf, digits } from './naive-contents.js';

// A forward encoder that follows X.690 to the letter and cares nothing for speed. It shares no code with lib/.
// It first builds a tree of nodes, and then writes that out.
//
// A type is a plain description: its `kind`, and `fields`, `element`, `inner`, `cases`, `names` or `tag`.
// A scope holds the ID that each key of an open type has at present. A key field may have a `path` to the ID inside it.

const UNIVERSAL = {
  boolean: 1, integer: 2, bigint: 2, unsigned: 2, bitString: 3, namedBits: 3, octetString: 4, utf8Octets: 4, containing: 4,
  null: 5, oid: 6, real: 9, enumerated: 10, utf8String: 12, relativeOid: 13, sequence: 16, sequenceOf: 16, set: 17, setOf: 17,
  numericString: 18, printableString: 19, teletexString: 20, ia5String: 22, utcTime: 23, generalizedTime: 24,
  visibleString: 26, generalString: 27, universalString: 28, bmpString: 30,
  objectDescriptor: 7, videotexString: 21, graphicString: 25, time: 14, date: 31, timeOfDay: 32, dateTime: 33, duration: 34,
}; // prettier-ignore
export const CLASSES = ['universal', 'application', 'context', 'private'];
const STRING_TAGS = new Set([3, 4, 7, 12, 18, 19, 20, 21, 22, 25, 26, 27, 28, 30]);
const CER_FRAGMENT = 1000;
const UNLISTED = { kind: 'any', isUnlisted: true };

/** A `containing` with the option `bitString` is a BIT STRING on the wire. */
const wireKind = (type) => (type.options?.bitString ? 'bitString' : type.kind);

export const isString = (kind) => STRING_TAGS.has(UNIVERSAL[kind]);
export const isBits = (kind) => UNIVERSAL[kind] === UNIVERSAL.bitString;
const byTag = (a, b) => CLASSES.indexOf(a.tagClass) - CLASSES.indexOf(b.tagClass) || a.number - b.number;

/** The type under all tags and modifiers. */
export const coreOf = (type) => (type.inner && type.kind !== 'containing' ? coreOf(type.inner) : type);

/** The tags that a value of the type may start with. An ANY or an open type has `undefined` among them. */
export function tagsOf(type) {
  if (type.tag) return [type.tag];
  if (type.kind === 'choice') return type.fields.flatMap((field) => tagsOf(field.type));
  if (type.kind in UNIVERSAL) return [{ tagClass: 'universal', number: UNIVERSAL[wireKind(type)] }];
  if (type.kind === 'encoded') return tagsOf(type.of);
  return type.inner ? tagsOf(type.inner) : [undefined];
}

/** What picks the case of an open type: an OID, or the number of an INTEGER or an ENUMERATED. */
function idOf(type, value, [step, ...steps] = []) {
  if (value === undefined) return undefined;
  const core = coreOf(type);
  if (step !== undefined) {
    const field = core.fields.find(({ name }) => name === step);
    return idOf(field.type, fieldValue(field, value), steps);
  }
  if (core.kind !== 'choice') return String(core.names?.[value] ?? value);
  const { name, type: chosen } = core.fields.find((field) => Object.hasOwn(value, field.name));
  return idOf(chosen, value[name]);
}

export const fieldValue = (field, struct) => (Object.hasOwn(struct, field.name) ? struct[field.name] : field.default);

/** The key as `t.definedBy` is given it. */
export const keyName = (field) => [field.name, ...(field.path ?? [])].join('.');

export function scopeWithin(type, struct, scope) {
  const key = type.fields.find((field) => field.isKey);
  if (!key) return scope;
  return { ...scope, [keyName(key)]: idOf(key.type, fieldValue(key, struct), key.path) };
}

export const caseOf = (type, scope) => type.cases[scope[type.key]] ?? UNLISTED;

/** A value that is encoded already. Only its tag is read, for the order of a SET. */
function encodedNode(bytes) {
  let number = bytes[0] % 32;
  if (number === 31) {
    number = 0;
    for (const octet of bytes.subarray(1)) {
      number = number * 128 + (octet % 128);
      if (octet < 128) break;
    }
  }
  return { kind: 'any', tag: { tagClass: CLASSES[bytes[0] >> 6], number }, encoded: Buffer.from(bytes) };
}

function fieldNode(field, struct, rules, scope) {
  const value = fieldValue(field, struct);
  if (value === undefined) return undefined;
  const encode = (each) => naiveEncode(field.type, each, rules, scope);
  const node = treeOf(field.type, value, rules, scope);
  // X.690 9.3: CER orders an untagged CHOICE by the smallest of its tags, and DER by the chosen one.
  const orderTag = rules === 'cer' ? [...tagsOf(field.type).filter(Boolean), node.tag].sort(byTag)[0] : node.tag;
  const isDefault = 'default' in field && encode(value).equals(encode(field.default));
  return { ...node, name: field.name, orderTag, isDefault };
}

function fieldNodes(type, struct, rules, outerScope) {
  const scope = scopeWithin(type, struct, outerScope);
  const nodes = type.fields.map((field) => fieldNode(field, struct, rules, scope));
  const after = type.fields.findIndex((field) => field.name === type.options?.additionsBefore);
  nodes.splice(after < 0 ? nodes.length : after, 0, ...(struct['...'] ?? []).map(encodedNode));
  const present = nodes.filter(Boolean);
  return type.kind === 'set' ? present.sort((a, b) => byTag(a.orderTag ?? a.tag, b.orderTag ?? b.tag)) : present;
}

function itemNodes(type, items, rules, scope) {
  const nodes = items.map((item) => treeOf(type.element, item, rules, scope));
  if (type.kind === 'sequenceOf' || rules === 'ber') return nodes;
  return nodes.sort((a, b) => Buffer.compare(serialize(a, rules), serialize(b, rules)));
}

/** A node has a `kind`, a `tag`, and one of `children`, `contents`, `contained` and `encoded`. */
export function treeOf(type, value, rules = 'der', scope = {}) {
  const { kind } = type;
  const tag = { tagClass: 'universal', number: UNIVERSAL[wireKind(type)] };
  const inner = () => treeOf(type.inner, value, rules, scope);
  switch (kind) {
    case 'implicit':
      return { ...inner(), tag: type.tag, hasOneForm: type.cardTag !== undefined };
    case 'explicit':
      return { kind, tag: type.tag, children: [inner()] };
    case 'containing':
      return { kind: wireKind(type), tag, contained: inner() };
    case 'any':
    case 'encoded':
      return encodedNode(value);
    case 'rest':
      return { kind, tag, encoded: Buffer.from(value) };
    case 'definedBy':
      return treeOf(caseOf(type, scope), value, rules, scope);
    case 'choice': {
      const field = type.fields.find(({ name }) => Object.hasOwn(value, name));
      return field ? treeOf(field.type, value[field.name], rules, scope) : encodedNode(value['...']);
    }
    case 'sequence':
    case 'set':
      return { kind, tag, type, children: fieldNodes(type, value, rules, scope) };
    case 'sequenceOf':
    case 'setOf':
      return { kind, tag, children: itemNodes(type, value, rules, scope) };
    default:
      // The other modifiers leave the bytes as they are.
      return type.inner ? inner() : { kind, tag, type, value, contents: contentsOf(type, value) };
  }
}

/** With `isLong`, a small number is written in two octets, as cards do. */
export function identifier({ tagClass, number, isLong }, constructed) {
  const first = CLASSES.indexOf(tagClass) * 64 + (constructed ? 32 : 0);
  return number < 31 && !isLong ? [first + number] : [first + 31, ...base128(number)];
}

export function definite(tag, constructed, contents) {
  const length = digits(contents.length, 256n);
  const lengthOctets = contents.length < 128 ? length : [0x80 + length.length, ...length];
  return Buffer.concat([Buffer.of(...identifier(tag, constructed), ...lengthOctets), contents]);
}

export function indefinite(tag, contents) {
  return Buffer.concat([Buffer.of(...identifier(tag, true), 0x80), contents, Buffer.of(0, 0)]);
}

/** A string's contents as nodes of at most `size` octets. Each piece of a BIT STRING has its own count of unused bits. */
export function fragmentsOf(kind, contents, size) {
  const fragmentKind = isBits(kind) ? 'bitString' : 'octetString';
  const tag = { tagClass: 'universal', number: UNIVERSAL[fragmentKind] };
  const prefixLength = isBits(kind) ? 1 : 0;
  const step = size - prefixLength;
  const fragments = [];
  for (let start = prefixLength; start < contents.length; start += step) {
    const isLast = start + step >= contents.length;
    const prefix = isLast ? contents.subarray(0, prefixLength) : Buffer.alloc(prefixLength);
    fragments.push({
      kind: fragmentKind,
      tag,
      contents: Buffer.concat([prefix, contents.subarray(start, start + step)]),
    });
  }
  return fragments;
}

/** The contents of a string that holds an encoding. A BIT STRING has no unused bits then. */
export const containedContents = (kind, encoding) => Buffer.concat([Buffer.alloc(isBits(kind) ? 1 : 0), encoding]);

export function serialize(node, rules = 'der') {
  const join = (nodes) => Buffer.concat(nodes.map((each) => serialize(each, rules)));
  if (node.encoded) return node.encoded;
  if (node.children) {
    const contents = join(node.children.filter((child) => !child.isDefault));
    return rules === 'cer' ? indefinite(node.tag, contents) : definite(node.tag, true, contents);
  }
  const contents = node.contents ?? containedContents(node.kind, serialize(node.contained, rules));
  if (rules === 'cer' && isString(node.kind) && !node.hasOneForm && contents.length > CER_FRAGMENT) {
    return indefinite(node.tag, join(fragmentsOf(node.kind, contents, CER_FRAGMENT)));
  }
  return definite(node.tag, false, contents);
}

export function naiveEncode(type, value, rules = 'der', scope = {}) {
  return serialize(treeOf(type, value, rules, scope), rules);
}
