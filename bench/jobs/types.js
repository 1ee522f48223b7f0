// A row for each type and modifier, small and large and with its awkward values. A message is a list of such values.
// Where asn1 lacks the type, its side is what a careful user would write with Buffer, checks included.
import { libraryOf } from '../harness/library.js';
import * as convert from '../peers/convert.js';
import { readRaw, writeRaw } from '../peers/raw.js';
import { bigint, bytes, magnitude, parsed, pick, random, times, unseenOid } from './values.js';

// Each contender imports this file with a query of its own, and gets its own copy of the list code too.
const { t } = await libraryOf(import.meta.url);
const { listJob } = await import(`./list.js${new URL(import.meta.url).search}`);

const small = (title, schema, make, write, read) => listJob(title, schema, 8, make, write, read, 32);
const large = (title, schema, make, write, read) => listJob(title, schema, 2, make, write, read, 4);
/** `write` and `read` for a primitive whose content a pair of functions converts. */
const content = (tag, to, from) => [(w, value) => w.writeBuffer(to(value), tag), (r) => from(r.readString(tag, true))];
const itself = (value) => value;
const integer = [(w, value) => w.writeInt(value), (r) => r.readInt()];
const nested = (tag, write, read) => [
  (w, value) => (w.startSequence(tag), write(w, value), w.endSequence()),
  (r) => (r.readSequence(tag), read(r, r.offset + r.length)),
];
const itemsTo = (read) => (r, end) => {
  const items = [];
  while (r.offset < end) items.push(read(r));
  return items;
};

const textOf = (characters, length) => () => parsed(times(length, () => pick([...characters])).join(''));
const texts = (name, schema, characters, ...peer) => [
  small(`${name}, 12 characters`, schema, textOf(characters, 12), ...peer),
  large(`${name}, 4,000`, schema, textOf(characters, 4000), ...peer),
];
const wellFormed = (text) => (text.isWellFormed() ? text : convert.checked(text, /./));
const utf8 = (tag) => [(w, text) => w.writeString(wellFormed(text), tag), (r) => r.readString(tag)];
const ascii = (tag, outside) => [
  (w, text) => w.writeString(convert.checked(text, outside), tag),
  (r) => convert.checked(r.readString(tag), outside),
];
const latin1 = (tag) =>
  content(
    tag,
    (text) => Buffer.from(convert.checked(text, /[\u0100-\uffff]/), 'latin1'),
    (octets) => octets.toString('latin1'),
  );
const SURROGATE = /[\ud800-\udfff]/;
const bmp = content(
  30,
  (text) => Buffer.from(convert.checked(text, SURROGATE), 'utf16le').swap16(),
  (octets) => convert.checked(Buffer.from(octets).swap16().toString('utf16le'), SURROGATE),
);
const ucs4 = content(
  28,
  (text) => {
    const octets = Buffer.allocUnsafe(4 * wellFormed(text).length);
    let at = 0;
    for (const character of text) at = octets.writeUInt32BE(character.codePointAt(0), at);
    return octets.subarray(0, at);
  },
  (octets) => String.fromCodePoint(...times(octets.length / 4, (index) => octets.readUInt32BE(4 * index))),
);

const bigints = content(2, convert.bigintContent, convert.bigintOf);
const magnitudes = content(2, convert.withSign, convert.withoutSign);
const bitStrings = [
  (w, value) => (
    w.writeByte(3),
    w.writeLength(value.bytes.length + 1),
    w.writeByte(value.unusedBits),
    writeRaw(w, value.bytes)
  ),
  (r) => ((octets) => ({ bytes: octets.subarray(1), unusedBits: octets[0] }))(r.readString(3, true)),
];

const namesOf = (count) => times(count, (index) => parsed(`name${index}`));
const numbered = (names) => Object.fromEntries(names.map((name, index) => [name, index]));
function enumerated(count) {
  const [names, numbers] = [namesOf(count), new Map(Object.entries(numbered(namesOf(count))))];
  return small(
    `enumerated, ${count} names`,
    t.enumerated(numbered(names)),
    () => pick(names),
    (w, name) => w.writeInt(numbers.get(name), 10),
    (r) => names[r.readEnumeration()],
  );
}
function namedBits(count) {
  const [names, numbers] = [namesOf(count), new Map(Object.entries(numbered(namesOf(count))))];
  const toContent = (set) => {
    const last = numbers.get(set.at(-1));
    const octets = Buffer.allocUnsafe((last >> 3) + 2).fill(0);
    octets[0] = ~last & 7;
    for (const name of set) octets[1 + (numbers.get(name) >> 3)] |= 0x80 >> (numbers.get(name) & 7);
    return octets;
  };
  const fromContent = (octets) => names.filter((_, bit) => octets[1 + (bit >> 3)] & (0x80 >> (bit & 7)));
  const make = () => names.filter((_, bit) => bit === 0 || random(3) === 0);
  return small(`namedBits, of ${count}`, t.namedBits(numbered(names)), make, ...content(3, toContent, fromContent));
}

/** Tags from 31 on take more octets, which asn1 leaves to its user. */
function writeTagged(w, number, value) {
  if (number < 31) return w.writeInt(value, 0x80 + number);
  w.writeByte(0x9f);
  if (number > 127) w.writeByte(0x80 | (number >> 7));
  w.writeInt(value, number & 0x7f);
}
function readTagNumber(r) {
  if (r.peek() !== 0x9f) return r.peek() & 0x1f;
  r.readByte();
  return r.peek() > 127 ? ((r.readByte() & 0x7f) << 7) | r.peek() : r.peek();
}
function choice(count) {
  const [names, numbers] = [namesOf(count), new Map(Object.entries(numbered(namesOf(count))))];
  const schema = t.choice(Object.fromEntries(names.map((name, index) => [name, t.integer().implicit(index)])));
  const write = (w, value) => {
    for (const name in value) writeTagged(w, numbers.get(name), value[name]);
  };
  const read = (r) => ({ [names[readTagNumber(r)]]: r._readTag(r.peek()) });
  return small(`choice, of ${count}`, schema, () => parsed({ [pick(names)]: random(1000) }), write, read);
}

function setOf(title, row, count, arrange) {
  // Each item is an OCTET STRING of one length, so the order of the contents is that of the encodings.
  const write = (w, items) => items.toSorted(Buffer.compare).forEach((item) => w.writeBuffer(item, 4));
  const make = () => arrange(times(count, () => bytes(8)));
  return {
    ...row(
      title,
      t.setOf(t.octetString()),
      make,
      ...nested(
        0x31,
        write,
        itemsTo((r) => r.readString(4, true)),
      ),
    ),
    changesValues: true,
  };
}

const Point = t.sequence({ x: t.integer(), y: t.integer() });
const point = () => ({ x: random(1000), y: random(1e6) });
const points = nested(
  0x30,
  (w, { x, y }) => (w.writeInt(x), w.writeInt(y)),
  (r) => ({ x: r.readInt(), y: r.readInt() }),
);
const Tree = t.sequenceOf(t.lazy(() => Tree));
const tree = (depth) => (depth > 0 ? times(1 + random(2), () => tree(depth - 1)) : []);
const trees = nested(
  0x30,
  (w, children) => children.forEach((child) => trees[0](w, child)),
  itemsTo((r) => trees[1](r)),
);
const inRange = (value, min, max) => (value >= min && value <= max ? value : convert.checked('x', /./));
const encodedPoint = Buffer.from('3006020101020102', 'hex');
const preencodedPoint = Point.embed(encodedPoint);
const NO_SALT = Buffer.alloc(8);
const oid = [(w, value) => w.writeOID(value), (r) => r.readOID()];
const times24 = [
  (w, date) => w.writeString(convert.generalizedText(date), 24),
  (r) => convert.generalizedDate(r.readString(24, true)),
];

export const typeRows = [
  small(
    'boolean',
    t.boolean(),
    () => random(2) > 0,
    (w, value) => w.writeBoolean(value),
    (r) => r.readBoolean(),
  ),
  small(
    'null',
    t.null(),
    () => null,
    (w) => w.writeNull(),
    (r) => (r.readByte(), r.readByte(), null),
  ),
  small(
    'real',
    t.real(),
    () => (random(2 ** 32) + 1) / pick([-7, 1024]),
    ...content(9, convert.realContent, convert.realOf),
  ),
  small('integer, small', t.integer(), () => random(1000), ...integer),
  small('integer, negative', t.integer(), () => -1 - random(2 ** 30), ...integer),
  small(
    'integer, 53 bits',
    t.integer(),
    () => 2 ** 20 * random(2 ** 32) + 1,
    ...content(2, (value) => convert.bigintContent(BigInt(value)), convert.numberOf),
  ),
  small('bigint, 8 bytes', t.bigint(), () => bigint(8), ...bigints),
  small('bigint, negative', t.bigint(), () => -bigint(pick([4, 8, 20])), ...bigints),
  small('bigint, 20 bytes', t.bigint(), () => bigint(20), ...bigints),
  large('bigint, 4,000 bytes', t.bigint(), () => bigint(4000), ...bigints),
  small('unsigned, 16 bytes', t.unsigned(), () => magnitude(16), ...magnitudes),
  large('unsigned, 4,000 bytes', t.unsigned(), () => magnitude(4000), ...magnitudes),
  enumerated(4),
  enumerated(200),
  small('oid, recurring', t.oid(), () => parsed(`1.2.840.113549.1.1.${1 + random(13)}`), ...oid),
  listJob('oid, never repeating', t.oid(), 8, unseenOid, ...oid, 25_000),
  small('oid, 40 arcs', t.oid(), () => parsed(`1.3.${times(38, () => random(300)).join('.')}`), ...oid),
  small(
    'oid, of a UUID',
    t.oid(),
    () => parsed(`2.25.${bigint(16)}`),
    ...content(
      6,
      (text) => convert.arcsContent(['105', text.slice(5)]),
      (octets) => `2.25.${convert.arcsOf(octets)[1]}`,
    ),
  ),
  small(
    'relativeOid',
    t.relativeOid(),
    () => parsed(times(4, () => random(20_000)).join('.')),
    ...content(
      13,
      (text) => convert.arcsContent(text.split('.')),
      (octets) => convert.arcsOf(octets).join('.'),
    ),
  ),
  small('octetString, 16 bytes', t.octetString(), () => bytes(16), ...content(4, itself, itself)),
  large('octetString, 4,000 bytes', t.octetString(), () => bytes(4000), ...content(4, itself, itself)),
  small('bitString, 64 bytes', t.bitString(), () => ({ bytes: bytes(64), unusedBits: 0 }), ...bitStrings),
  large(
    'bitString, 4,000 bytes',
    t.bitString(),
    () => ({ bytes: bytes(4000).fill(0x80, 3999), unusedBits: 3 }),
    ...bitStrings,
  ),
  namedBits(9),
  namedBits(120),
  ...texts('utf8Octets', t.utf8Octets(), 'abc def', ...utf8(4)),
  ...texts('utf8String, Greek', t.utf8String(), 'αβγ δε', ...utf8(12)),
  ...texts('utf8String, beyond the BMP', t.utf8String(), '😀𝄞a', ...utf8(12)),
  ...texts('bmpString', t.bmpString(), 'aé中', ...bmp),
  ...texts('universalString', t.universalString(), 'aé😀', ...ucs4),
  ...texts('printableString', t.printableString(), 'Ab 9-', ...ascii(19, /[^A-Za-z\d '()+,\-./:=?]/)),
  ...texts('ia5String', t.ia5String(), 'a@b.c', ...ascii(22, /[\x80-\uffff]/)),
  ...texts('numericString', t.numericString(), '012 9', ...ascii(18, /[^\d ]/)),
  ...texts('visibleString', t.visibleString(), 'a~ !', ...ascii(26, /[^ -~]/)),
  ...texts('teletexString', t.teletexString(), 'aéü ', ...latin1(20)),
  ...texts('generalString, UTF-8', t.generalString({ encoding: 'utf8' }), 'aöü ', ...utf8(27)),
  small('graphicString', t.graphicString(), textOf('abé', 12), ...latin1(25)),
  small('videotexString', t.videotexString(), textOf('abc', 12), ...latin1(21)),
  small('objectDescriptor', t.objectDescriptor(), textOf('abc', 12), ...latin1(7)),
  small(
    'utcTime',
    t.utcTime(),
    () => new Date(1000 * random(2e9)),
    (w, date) => w.writeString(convert.utcText(date), 23),
    (r) => convert.utcDate(r.readString(23, true)),
  ),
  small('generalizedTime', t.generalizedTime(), () => new Date(1000 * random(2e9)), ...times24),
  small(
    'generalizedTime, far',
    t.generalizedTime(),
    () => new Date(Date.UTC(pick([1066, 1890, 2400, 9998]), 0) + 7 * random(2 ** 32)),
    ...times24,
  ),
  small('sequence', Point, point, ...points),
  small(
    'set',
    t.set({ y: t.integer().implicit(1), x: t.integer().implicit(0) }),
    point,
    ...nested(
      0x31,
      (w, { x, y }) => (w.writeInt(x, 0x80), w.writeInt(y, 0x81)),
      (r) => ({ x: r._readTag(0x80), y: r._readTag(0x81) }),
    ),
  ),
  large(
    'sequenceOf, 1,000 items',
    t.sequenceOf(t.integer()),
    () => times(1000, () => random(1e6)),
    ...nested(0x30, (w, items) => items.forEach((item) => w.writeInt(item)), itemsTo(integer[1])),
  ),
  setOf('setOf, 4 sorted', small, 4, (items) => items.sort(Buffer.compare)),
  setOf('setOf, 4 unsorted', small, 4, itself),
  setOf('setOf, 1,000 unsorted', large, 1000, itself),
  choice(3),
  choice(200),
  small('any, a SEQUENCE', t.any(), () => Buffer.from(Point.encode(point())), writeRaw, readRaw),
  large('any, 4,000 bytes', t.any(), () => Buffer.from(t.octetString().encode(bytes(4000))), writeRaw, readRaw),
  small('containing', t.containing(Point), point, ...nested(4, ...points)),
  small(
    'definedBy',
    t.sequence({ id: t.integer(), value: t.definedBy('id', { 1: t.integer(), 2: Point }) }),
    () => (random(2) ? { id: 1, value: random(1000) } : { id: 2, value: point() }),
    ...nested(
      0x30,
      (w, { id, value }) => (w.writeInt(id), (id === 1 ? integer : points)[0](w, value)),
      (r) => ((id) => ({ id, value: (id === 1 ? integer : points)[1](r) }))(r.readInt()),
    ),
  ),
  small('lazy, 4 deep', Tree, () => tree(4), ...trees),
  small('explicit', t.integer().explicit(0), () => random(1000), ...nested(0xa0, ...integer)),
  small(
    'implicit, [701]',
    t.integer().implicit(701),
    () => random(1000),
    (w, value) => writeTagged(w, 701, value),
    (r) => (readTagNumber(r), r._readTag(r.peek())),
  ),
  small(
    'optional, default',
    t.sequence({ flag: t.boolean().default(false), count: t.integer().optional() }),
    () => (random(2) ? { flag: random(2) > 0 } : { flag: random(2) > 0, count: random(9) }),
    ...nested(
      0x30,
      (w, { flag, count }) => (flag && w.writeBoolean(flag), count !== undefined && w.writeInt(count)),
      (r, end) =>
        ((flag) => (r.offset < end ? { flag, count: r.readInt() } : { flag }))(
          r.offset < end && r.peek() === 1 && r.readBoolean(),
        ),
    ),
  ),
  small(
    'default, of bytes',
    t.sequence({ salt: t.octetString().default(NO_SALT) }),
    () => ({ salt: random(2) ? bytes(8) : Buffer.alloc(8) }),
    ...nested(
      0x30,
      (w, { salt }) => salt.equals(NO_SALT) || w.writeBuffer(salt, 4),
      (r, end) => ({ salt: r.offset < end ? r.readString(4, true) : Buffer.from(NO_SALT) }),
    ),
  ),
  small(
    'range',
    t.integer().range(0, 999),
    () => random(1000),
    (w, value) => w.writeInt(inRange(value, 0, 999)),
    (r) => inRange(r.readInt(), 0, 999),
  ),
  small(
    'size',
    t.utf8String().size(1, 64),
    textOf('abé', 12),
    (w, text) => (inRange(text.length, 1, 64), w.writeString(text, 12)),
    (r) => ((text) => (inRange(text.length, 1, 64), text))(r.readString(12)),
  ),
  small(
    'map',
    t.integer().map({ encode: (date) => date / 1000, decode: (seconds) => new Date(1000 * seconds) }),
    () => new Date(1000 * random(2e9)),
    (w, date) => w.writeInt(date / 1000),
    (r) => new Date(1000 * r.readInt()),
  ),
  small('secret, 32 bytes', t.octetString().secret(), () => bytes(32), ...content(4, itself, itself)),
  large('secret, 4,000 bytes', t.octetString().secret(), () => bytes(4000), ...content(4, itself, itself)),
  {
    ...small(
      'preencode',
      Point,
      () => preencodedPoint,
      (w) => writeRaw(w, encodedPoint),
    ),
    read: undefined,
  },
];
