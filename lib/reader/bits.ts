import type { Reader } from './reader.js';

export function readOctetString(reader: Reader, start: number, end: number): Uint8Array {
  return reader.view(start, end);
}

export function readBitString(reader: Reader, start: number, end: number): { bytes: Uint8Array; unusedBits: number } {
  const unusedBits = start < end ? reader.bytes[start] : 8;
  if (unusedBits > (end - start > 1 ? 7 : 0)) throw reader.error('MALFORMED', 'illegal count of unused bits');
  if (reader.bytes[end - 1] & ((1 << unusedBits) - 1)) reader.irregular('unused bits that are not zero'); // X.690 11.2.1
  return { bytes: reader.view(start + 1, end), unusedBits };
}

export function readNamedBits(reader: Reader, start: number, end: number, names: Map<number, string>): string[] {
  const { bytes, unusedBits } = readBitString(reader, start, end);
  const isSet = (bit: number): boolean => (bytes[Math.floor(bit / 8)] & (0x80 >> (bit & 7))) !== 0;
  const count = 8 * bytes.length - unusedBits;
  if (count > 0 && !isSet(count - 1)) reader.irregular('named bits with trailing zeros'); // X.690 11.2.2
  const found: string[] = [];
  for (let bit = 0; bit < count; bit++) {
    if (!isSet(bit)) continue;
    const name = names.get(bit);
    if (name === undefined) throw reader.error('UNREPRESENTABLE', `bit ${bit} is set, and has no name`);
    found.push(name);
  }
  return found;
}
