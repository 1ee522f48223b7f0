// Seeded values, which differ from one call to the next.

let state = 0x2545f491;
export function random(limit) {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) % limit;
}
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const pick = (items) => items[random(items.length)];

/** Buffers, because several peers take nothing else. */
export const bytes = (length) => Buffer.from(times(length, () => random(256)));
export const magnitude = (length) => bytes(length).fill(1 + random(255), 0, 1);

/** Strings as they come from a parser or a database, and not the ropes that concatenation leaves. */
export const parsed = (value) => JSON.parse(JSON.stringify(value));

/** Makes values comparable whatever classes hold them. */
export function plain(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (value instanceof Date || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, plain);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}
