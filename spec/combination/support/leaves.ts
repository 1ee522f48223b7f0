import { times } from './random.js';

// The primitive types, and random values of each, which lean to the edges.

const ALPHABETS = {
  printableString: "Az9 '?",
  ia5String: 'ab\0\x7f"',
  numericString: '09 ',
  visibleString: ' ~a"',
  bmpString: 'aé中\uffff\ufeff',
  utf8String: 'aé中😀\ufeff\ufffd\0',
  universalString: 'aé中😀\ufeff',
};
const LATIN_1 = 'a \x1b\x80é\xff';
const OPEN_TEXT_KINDS = ['teletexString', 'generalString', 'graphicString', 'videotexString', 'objectDescriptor'];
export const ISO_KINDS = ['date', 'timeOfDay', 'dateTime', 'duration', 'time'];
export const TEXT_KINDS = [...Object.keys(ALPHABETS), ...OPEN_TEXT_KINDS];

/** Around the lengths at which a header grows, CER cuts a string, a piece is not copied, or the slab is too small. */
export function randomSize(random) {
  if (!random.oneIn(8)) return random.pick([0, 1, 1, 2, 3, 5, 9, 17, 33]);
  const edge = random.oneIn(40) ? random.pick([32_768, 65_536]) : random.pick([64, 128, 128, 256, 1000, 1024, 2000]);
  return edge - 4 + random.below(7);
}

function randomText(random, alphabet, size) {
  const characters = random.oneIn(3) ? [[...alphabet][0]] : [...alphabet];
  return times(size, () => random.pick(characters)).join('');
}

function utf8OfLength(random, length) {
  let text = '';
  for (const character of randomText(random, ALPHABETS.utf8String, Math.floor(length / 4))) text += character;
  return text + 'a'.repeat(length - Buffer.byteLength(text));
}

function randomUtf8Octets(random, { options }, size = randomSize(random)) {
  if (!options?.orBytes || size === 0 || random.oneIn(2)) return utf8OfLength(random, size);
  // No UTF-8 ends in one of these.
  return Uint8Array.from([...Buffer.from(utf8OfLength(random, size - 1)), random.pick([0xc3, 0xff])]);
}

function nearPowerOfTwo(random, exponents) {
  const magnitude = 2n ** BigInt(random.pick(exponents)) + BigInt(random.below(3) - 1);
  return random.oneIn(3) ? -magnitude : magnitude;
}

const SAFE_EXPONENTS = [0, 0, 1, 7, 8, 15, 16, 23, 24, 31, 32, 39, 47, 52];
const REALS = [0, -0, 1, -1.5, 0.1, 1024, NaN, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** -1022];
const DATES = ['1582-10-15', '2024-02-29', '9999-12-31'];
const ARCS = ['0', '1', '127', '128', '16384', '4294967296', '9007199254740993', String(2n ** 127n)];
const randomArcs = (random) => times(random.below(5), () => random.pick(ARCS));

function randomDate(random, years, milliseconds) {
  const day = random.pick(['01-01T00:00:00', '02-28T12:34:56', '12-31T23:59:59']);
  return new Date(`${random.pick(years)}-${day}.${milliseconds}Z`);
}

function randomGeneralizedTime(random, { options }) {
  if (options?.wholeSeconds) return randomDate(random, ['0000', '1969', '9999'], '000');
  if (random.oneIn(5)) return { text: random.pick(['2030-01-01T00:00:00.123456Z', '2016-12-31T23:59:60Z']) };
  return randomDate(random, ['0000', '0099', '1969', '2024', '9999'], random.pick(['000', '000', '100', '120', '007']));
}

function randomBits(random, count) {
  const bytes = random.bytes(Math.ceil(count / 8));
  const unusedBits = bytes.length * 8 - count;
  if (unusedBits > 0) bytes[bytes.length - 1] &= 0xff << unusedBits;
  return { bytes, unusedBits };
}

const namesOf = ({ names, options }) => [...Object.keys(names), ...(options?.extensible ? [41, 500] : [])];

const VALUES = {
  boolean: (random) => random.oneIn(2),
  null: () => null,
  real: (random) => random.pick(REALS),
  integer: (random) => Number(nearPowerOfTwo(random, SAFE_EXPONENTS)),
  bigint: (random) => nearPowerOfTwo(random, [...SAFE_EXPONENTS, 53, 63, 64, 127, 400]),
  unsigned: (random) => Uint8Array.of(random.pick([1, 0x7f, 0x80, 0xff]), ...random.bytes(random.pick([0, 1, 8, 127]))),
  enumerated: (random, type) => random.pick(namesOf(type)),
  namedBits: (random, type) => random.shuffle(random.some(namesOf(type))),
  oid: (random) => [random.pick(['0.0', '1.2', '1.39', '2.5', '2.999']), ...randomArcs(random)].join('.'),
  relativeOid: (random) => [random.pick(ARCS), ...randomArcs(random)].join('.'),
  octetString: (random, _, size = randomSize(random)) => random.bytes(size),
  utf8Octets: randomUtf8Octets,
  bitString: (random, _, size = randomSize(random) * 8 + random.pick([0, 0, 1, 7])) => randomBits(random, size),
  utcTime: (random) => randomDate(random, ['1950', '1999', '2000', '2049'], '000'),
  generalizedTime: randomGeneralizedTime,
  date: (random) => random.pick(DATES),
  timeOfDay: (random) => random.pick(['00:00:00', '03:04:05', '23:59:59']),
  dateTime: (random) => `${random.pick(DATES)}T03:04:05`,
  duration: (random) => random.pick(['P1Y2M3DT4H5M6S', 'P29M0D', 'PT0S', 'P2W', 'PT1.50S']),
  time: (random) => random.pick(['2030-01-02T03:04:05Z', '2030-01-02T03:04:05.50+01', '2030-W01-3', '2030', 'P29M0D']),
};

export const LEAF_KINDS = [...Object.keys(VALUES), ...TEXT_KINDS];
/** The types that real messages are mostly made of come up more often. */
const COMMON_KINDS = ['integer', 'octetString', 'utf8String', 'boolean', 'bitString', 'namedBits', 'enumerated'];

export function randomNames(random, kind) {
  const numbers = random.shuffle([0, 1, 7, 8, kind === 'enumerated' ? -129 : 15, 300]);
  return Object.fromEntries(['a', 'b', 'c', 'constructor'].map((name, index) => [name, numbers[index]]));
}

const NEW_OPTIONS = ['orBytes', 'wholeSeconds', 'minBits'];
const isReleased = ({ kind, options = {} }) =>
  !ISO_KINDS.includes(kind) && !NEW_OPTIONS.some((name) => name in options);

/** With `released`, it is one that 0.2.0 has. */
export function randomLeaf(random, released = false) {
  const leaf = anyLeaf(random);
  return released && !isReleased(leaf) ? randomLeaf(random, released) : leaf;
}

function anyLeaf(random) {
  const kind = random.pick(random.oneIn(3) ? COMMON_KINDS : LEAF_KINDS);
  if (kind === 'utf8Octets' && random.oneIn(2)) return { kind, options: { orBytes: true } };
  if (kind === 'generalizedTime' && random.oneIn(3)) return { kind, options: { wholeSeconds: true } };
  if (kind === 'namedBits' && random.oneIn(4)) {
    const options = { extensible: random.oneIn(2), minBits: random.pick([1, 9, 32]) };
    return { kind, names: randomNames(random, kind), options };
  }
  if (kind === 'enumerated' || kind === 'namedBits') {
    return { kind, names: randomNames(random, kind), options: { extensible: random.oneIn(2) } };
  }
  if (OPEN_TEXT_KINDS.includes(kind) && random.oneIn(3)) return { kind, options: { encoding: 'utf8' } };
  return { kind };
}

/** `size` is in the unit that `.size()` counts. */
export function randomLeafValue(random, type, size) {
  if (type.kind in VALUES) return VALUES[type.kind](random, type, size);
  const alphabet = type.options?.encoding === 'utf8' ? ALPHABETS.utf8String : (ALPHABETS[type.kind] ?? LATIN_1);
  return randomText(random, alphabet, size ?? randomSize(random));
}
