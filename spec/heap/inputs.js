// Large inputs for the programs that run under a heap cap. They are made outside the heap, so that they do not count.

export const MiB = 2 ** 20;

export const repeatHex = (count, hex) => Buffer.alloc((count * hex.length) / 2, hex, 'hex');
export const repeatText = (count, text) => Buffer.alloc(count * Buffer.byteLength(text), text);
export const joinBytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));

/** `makeText(index)` for each index, one after another. */
export function numberedText(count, makeText) {
  const batches = [];
  for (let start = 0; start < count; start += 1000) {
    const texts = Array.from({ length: Math.min(1000, count - start) }, (_, index) => makeText(start + index));
    batches.push(Buffer.from(texts.join('')));
  }
  return Buffer.concat(batches);
}

/** The DER of a value with these contents. The default is a SEQUENCE. */
export function wrap(contents, identifier = 0x30) {
  const length = [];
  for (let rest = contents.length; rest > 0; rest = Math.floor(rest / 256)) length.unshift(rest % 256);
  const lengthOctets = contents.length < 128 ? [contents.length] : [0x80 + length.length, ...length];
  return Buffer.concat([Buffer.of(identifier, ...lengthOctets), contents]);
}

export const fields = (count, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, make(index)]));
