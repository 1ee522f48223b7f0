import { Reader, Tag } from '../../index.js';

/** One encoded value, of which only the header has been read. */
export interface Part {
  readonly tag: Tag;
  readonly bytes: Uint8Array;
}

const BER = { rules: 'ber' } as const;
/** No kind of file takes more than this many fields to tell. */
const MAX_PARTS = 10;

/** The first values inside the value that `bytes` start with. What is primitive, absent or broken has none. */
export function partsOf(bytes: Uint8Array | undefined): Part[] {
  if (!bytes) return [];
  const parts: Part[] = [];
  try {
    const reader = new Reader(bytes, BER);
    reader.open(reader.peek());
    for (let tag = reader.peek(); tag !== undefined && parts.length < MAX_PARTS; tag = reader.peek()) {
      const start = reader.offset;
      reader.skip();
      parts.push({ tag, bytes: bytes.subarray(start, reader.offset) });
    }
  } catch {
    return [];
  }
  return parts;
}

/** The value that `bytes` start with, if they hold all of it. */
export function firstPart(bytes: Uint8Array): Uint8Array | undefined {
  try {
    const reader = new Reader(bytes, BER);
    reader.skip();
    return bytes.subarray(0, reader.offset);
  } catch {
    return undefined;
  }
}

export function startsWith(parts: readonly Part[], ...tags: Tag[]): boolean {
  return tags.every((tag, index) => parts[index]?.tag === tag);
}

export function consistsOf(parts: readonly Part[], ...tags: Tag[]): boolean {
  return parts.length === tags.length && startsWith(parts, ...tags);
}

/** The OID that is the first of `parts`, or else an empty string. */
export function leadingOid(parts: readonly Part[]): string {
  try {
    return startsWith(parts, Tag.oid) ? new Reader(parts[0].bytes, BER).oid() : '';
  } catch {
    return '';
  }
}
