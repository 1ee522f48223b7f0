// Seeded values, which differ from one call to the next.

const SEED = 0x2545f491;
let state = SEED;
let oidCount = 0;

/** Starts the values afresh, so that a job gets the same ones whatever ran before it. */
export function reseed() {
  state = SEED;
  oidCount = 0;
}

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
export const bigint = (length) => BigInt(`0x${magnitude(length).toString('hex')}`);

/** Strings as they come from a parser or a database, and not the ropes that concatenation leaves. */
export const parsed = (value) => JSON.parse(JSON.stringify(value));

/** Makes values comparable whatever classes hold them. */
export function plain(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (value instanceof Date || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, plain);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}

/** A cell of an SNMP table. No two calls give the same one. */
export const unseenOid = () => parsed(`1.3.6.1.2.1.2.2.1.${1 + random(22)}.${oidCount++}`);

/** The most values of one job that are compared with their expected results. */
export const CHECKED_VALUES = 500;
