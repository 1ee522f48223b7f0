import { Asn1Error } from '../../lib/index.js';

const SEED = Number(process.env.FUZZ_SEED ?? 690);
/** `npm test` makes a short run. The fuzz project of jest.config.js asks for a long one. */
const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? globalThis.FUZZ_ROUNDS ?? 2000);

/** Marsaglia's xorshift. */
function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

/** Runs `round` many times. It returns whether its input was accepted, which has to happen now and then. */
export function fuzz(name, round) {
  test(`${name}, seed ${SEED}`, async () => {
    const random = generator(SEED);
    let accepted = 0;
    for (let count = 0; count < ROUNDS; count++) if (await round(random)) accepted++;
    expect(accepted).toBeGreaterThan(0);
    expect(accepted).toBeLessThan(ROUNDS);
  }, 3_600_000);
}

/** Whether `action` takes `input`. Anything thrown but an Asn1Error fails the test, and shows the input. */
export function accepts(input, action) {
  try {
    action(input);
    return true;
  } catch (cause) {
    if (cause instanceof Asn1Error) return false;
    throw new Error(
      `${cause.stack}\nfor ${typeof input === 'string' ? JSON.stringify(input) : Buffer.from(input).toString('hex')}`,
      { cause },
    );
  }
}

/** A few changes to a list: items replaced, put in, dropped and repeated. */
function mutate({ below }, items, newItem) {
  const result = [...items];
  for (let count = 1 + below(3); count > 0; count--) {
    const at = below(result.length + 1);
    const changes = [
      [1, newItem()],
      [1, newItem()],
      [1, newItem()],
      [0, newItem()],
      [1 + below(4)],
      [0, ...result.slice(below(at + 1), at).slice(0, 40)],
    ];
    result.splice(at, ...(below(50) ? changes[below(changes.length)] : [result.length]));
  }
  return result;
}

const TELLING_BYTES = [0, 1, 2, 0x1f, 0x23, 0x24, 0x30, 0x31, 0x7f, 0x80, 0x81, 0x82, 0x84, 0xa0, 0xff];

export function mutateBytes(random, bytes) {
  return Uint8Array.from(
    mutate(random, bytes, () => (random.below(2) ? random.pick(TELLING_BYTES) : random.below(256))),
  );
}

const TELLING_TEXT = [
  ...'{}[]()<>,;:.|^!@&#=+-"\'\\/* \n\r\0é\ud800\ufeff',
  '0',
  '-1',
  '1e999',
  '99999999999999999999',
  '__proto__',
  'constructor',
];

/** Changes whole words and marks, drawing on the text's own and on `words`. */
export function mutateText(random, text, words = TELLING_TEXT) {
  const tokens = text.match(/[\w-]+|::=|\.+|[^]/g);
  return mutate(random, tokens, () => random.pick(random.pick([tokens, TELLING_TEXT, words]))).join('');
}
