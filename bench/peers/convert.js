// What a careful user would write where a peer has no such type, or a slow one.

/** A magnitude as INTEGER content. The jobs' magnitudes have no leading zeros. */
export function withSign(magnitude) {
  if (magnitude[0] < 0x80) return magnitude;
  const content = Buffer.allocUnsafe(magnitude.length + 1);
  content[0] = 0;
  content.set(magnitude, 1);
  return content;
}

export const withoutSign = (content) => (content[0] === 0 ? content.subarray(1) : content);

/** INTEGER content for a number from 2^31 to 2^32 - 1, which peers with 32-bit integers get wrong. */
export function uint32Content(value) {
  const content = Buffer.allocUnsafe(5);
  content[0] = 0;
  content.writeUInt32BE(value, 1);
  return content;
}

export function numberOf(content) {
  let value = 0;
  for (let index = 0; index < content.length; index++) value = value * 256 + content[index];
  return value;
}

const PAIRS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

export function utcText(date) {
  const day = PAIRS[date.getUTCFullYear() % 100] + PAIRS[date.getUTCMonth() + 1] + PAIRS[date.getUTCDate()];
  return `${day}${PAIRS[date.getUTCHours()]}${PAIRS[date.getUTCMinutes()]}${PAIRS[date.getUTCSeconds()]}Z`;
}

export function utcDate(content) {
  const pair = (at) => content[at] * 10 + content[at + 1] - 528;
  return new Date(Date.UTC(pair(0) + (pair(0) < 50 ? 2000 : 1900), pair(2) - 1, pair(4), pair(6), pair(8), pair(10)));
}

export const asBuffer = (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function bigintContent(value) {
  if (value < 0n) {
    const content = bigintContent(~value);
    for (let index = 0; index < content.length; index++) content[index] ^= 0xff;
    return content;
  }
  const hex = value.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex[0] > '7' ? `00${hex}` : hex, 'hex');
}

export function bigintOf(content) {
  const value = BigInt(`0x${content.toString('hex')}`);
  return content[0] > 0x7f ? BigInt.asIntN(8 * content.length, value) : value;
}

export function generalizedText(date) {
  const fraction = date.getUTCMilliseconds();
  let digits = PAIRS[Math.floor(fraction / 10)] + (fraction % 10 || '');
  if (fraction % 100 === 0) digits = digits[0];
  return `${PAIRS[Math.floor(date.getUTCFullYear() / 100)]}${utcText(date).slice(0, -1)}${fraction ? `.${digits}` : ''}Z`;
}

export function generalizedDate(content) {
  const pair = (at) => content[at] * 10 + content[at + 1] - 528;
  let fraction = 0;
  for (let at = 15, scale = 100; at < content.length - 1; at++, scale /= 10) fraction += scale * (content[at] - 48);
  return new Date(Date.UTC(100 * pair(0) + pair(2), pair(4) - 1, pair(6), pair(8), pair(10), pair(12), fraction));
}

/** Text, once it is known to have no character that its type lacks. */
export function checked(text, outside) {
  if (outside.test(text)) throw new Error('a character is outside the alphabet');
  return text;
}

/** Arcs in base 128, of any size. */
export function arcsContent(arcs) {
  const octets = [];
  for (const text of arcs.toReversed()) {
    let more = 0;
    let arc = text.length > 9 ? BigInt(text) : Number(text);
    for (; typeof arc === 'bigint' && arc > 0xfffffffn; arc >>= 7n, more = 0x80)
      octets.push(Number(arc & 0x7fn) | more);
    for (arc = Number(arc); arc > 0 || !more; arc >>>= 7, more = 0x80) octets.push((arc & 0x7f) | more);
  }
  return Buffer.from(octets.reverse());
}

export function arcsOf(content) {
  const arcs = [];
  let arc = 0;
  for (const octet of content) {
    arc = arc > 2 ** 40 ? (BigInt(arc) << 7n) | BigInt(octet & 0x7f) : arc * 128 + (octet & 0x7f);
    if (octet < 0x80) [arcs[arcs.length], arc] = [arc, 0];
  }
  return arcs;
}

const double = Buffer.alloc(8);

/** For a normal double whose exponent fits one octet. */
export function realContent(value) {
  double.writeDoubleBE(value);
  let exponent = ((double.readUInt16BE(0) >> 4) & 0x7ff) - 1075;
  let mantissa = ((double[1] & 15) + 16) * 2 ** 48 + double.readUIntBE(2, 6);
  for (; !(mantissa & 1); exponent++) mantissa /= 2;
  const octets = [];
  for (; mantissa > 0; mantissa = Math.floor(mantissa / 256)) octets.push(mantissa & 0xff);
  return Buffer.from([value < 0 ? 0xc0 : 0x80, exponent, ...octets.reverse()]);
}

export const realOf = (content) =>
  (content[0] & 0x40 ? -1 : 1) * numberOf(content.subarray(2)) * 2 ** content.readInt8(1);
