// The contents octets of each primitive type, for the naive encoder. It shares no code with lib/.

export function digits(number, base) {
  const value = BigInt(number);
  return [...(value >= base ? digits(value / base, base) : []), Number(value % base)];
}

export const base128 = (number) =>
  digits(number, 128n).map((digit, index, all) => (index < all.length - 1 ? digit | 0x80 : digit));

function twosComplement(number) {
  let length = 1;
  while (BigInt.asIntN(8 * length, BigInt(number)) !== BigInt(number)) length++;
  const octets = digits(BigInt.asUintN(8 * length, BigInt(number)), 256n);
  return [...Array(length - octets.length).fill(0), ...octets];
}

function real(value) {
  const special = [Infinity, -Infinity, NaN, -0].findIndex((each) => Object.is(each, value));
  if (special >= 0 || value === 0) return special >= 0 ? [0x40 + special] : [];
  const bits = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  let mantissa = (bits % 2n ** 52n) + (bits >> 52n ? 2n ** 52n : 0n);
  let exponent = (bits >> 52n || 1n) - 1075n;
  for (; mantissa % 2n === 0n; exponent++) mantissa /= 2n;
  const exponentOctets = twosComplement(exponent);
  return [(value < 0 ? 0xc0 : 0x80) + exponentOctets.length - 1, ...exponentOctets, ...digits(mantissa, 256n)];
}

/** A time is a Date, or `{ text }` in ISO 8601 if a Date cannot hold it. X.690 11.7 drops trailing zeros. */
function timeText(time, { wholeSeconds }) {
  const [, whole, fraction = ''] = /^([^.]*)(\.\d*)?Z$/.exec(time.text ?? time.toISOString());
  return `${whole.replace(/\D/g, '')}${wholeSeconds ? '' : fraction.replace(/\.?0*$/, '')}Z`;
}

/** An extensible type also takes a number that has no name. */
const numberOf = (type, name) => (typeof name === 'number' ? name : type.names[name]);

function namedBits(type, names) {
  const numbers = names.map((name) => numberOf(type, name));
  const count = Math.max(type.options?.minBits ?? 0, ...numbers.map((number) => number + 1));
  const octets = Array(Math.ceil(count / 8)).fill(0);
  for (const number of numbers) octets[Math.floor(number / 8)] |= 0x80 >> (number % 8);
  return [octets.length * 8 - count, ...octets];
}

function unsigned(magnitude) {
  const octets = [...magnitude];
  while (octets[0] === 0) octets.shift();
  return octets.length === 0 || octets[0] >= 0x80 ? [0, ...octets] : octets;
}

function oid(text) {
  const [first, second, ...rest] = text.split('.').map(BigInt);
  return [40n * first + second, ...rest].flatMap(base128);
}

function universalString(text) {
  const hex = Array.from(text, (character) => character.codePointAt(0).toString(16).padStart(8, '0'));
  return Buffer.from(hex.join(''), 'hex');
}

const CONTENTS = {
  boolean: (value) => [value ? 0xff : 0],
  null: () => [],
  real,
  integer: twosComplement,
  bigint: twosComplement,
  unsigned,
  enumerated: (name, type) => twosComplement(numberOf(type, name)),
  oid,
  relativeOid: (text) => text.split('.').flatMap(base128),
  octetString: (bytes) => bytes,
  bitString: ({ bytes, unusedBits }) => Buffer.concat([Buffer.of(unusedBits), bytes]),
  namedBits: (names, type) => namedBits(type, names),
  utf8String: (text) => Buffer.from(text),
  utf8Octets: (textOrBytes) => Buffer.from(textOrBytes),
  bmpString: (text) => Buffer.from(text, 'utf16le').swap16(),
  universalString,
  // X.690 8.26 leaves out the separators.
  date: (text) => Buffer.from(text.replace(/\D/g, '')),
  timeOfDay: (text) => Buffer.from(text.replace(/\D/g, '')),
  dateTime: (text) => Buffer.from(text.replace(/\D/g, '')),
  duration: (text) => Buffer.from(text.slice(1)),
  utcTime: (time) => Buffer.from(timeText(time, { wholeSeconds: true }).slice(2)),
  generalizedTime: (time, type) => Buffer.from(timeText(time, type.options ?? {})),
};

const oneOctetString = (text, type) => Buffer.from(text, type.options?.encoding ?? 'latin1');

export function contentsOf(type, value) {
  return Buffer.from((CONTENTS[type.kind] ?? oneOctetString)(value, type));
}
