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
