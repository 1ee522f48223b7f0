/** Seeded random choices, from a Weyl sequence and MurmurHash3's finalizer, so that near seeds have nothing in common. */
export function randomFrom(seed) {
  const { imul } = Math;
  let state = imul(seed, 0x2c1b3c6d);

  function below(limit) {
    state = (state + 0x9e3779b9) | 0;
    let bits = imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  }

  function shuffle(items) {
    const left = [...items];
    return items.map(() => left.splice(below(left.length), 1)[0]);
  }

  function bytes(length) {
    const result = new Uint8Array(length);
    for (let index = 0; index < length; index++) result[index] = below(256);
    return result;
  }

  return {
    below,
    shuffle,
    bytes,
    oneIn: (count) => below(count) === 0,
    pick: (items) => items[below(items.length)],
    some: (items) => items.filter(() => below(2) === 0),
    /** Calls one of the functions. */
    either: (...makers) => makers[below(makers.length)](),
  };
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
