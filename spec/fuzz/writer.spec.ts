import { deepStrictEqual } from 'node:assert';
import { Asn1Error, t, Tag, Writer } from '../../lib/index.js';
import { fuzz } from '../support/fuzzing.js';
import { bytes, hex } from '../support/helpers.js';
import { BAD_VALUES, VECTORS } from '../support/vectors.js';

const GUARD = 'a5'.repeat(16);

function withHeader(identifier, content) {
  const length = content.length / 2;
  const digits = length.toString(16).padStart(length > 255 ? 4 : 2, '0');
  return identifier + (length > 127 ? `8${digits.length / 2}` : '') + digits + content;
}

/** Each call, and what it does to the model: a stack of open values, each a list of encodings in hex. */
function randomCall({ below, pick }, w, stack) {
  const put = (der) => stack.at(-1).unshift(der);
  const close = (tag, as, identifier, arrange = (items) => items) => [
    () => w.close(tag, as),
    () => stack.length > 1 && put(((items) => withHeader(identifier, arrange(items).join('')))(stack.pop())),
  ];
  const [type, value, der] = pick(VECTORS);
  const [badType, badValue] = pick(BAD_VALUES);
  if (below(40) === 0)
    return pick([
      [() => w[badType](badValue), () => false],
      [() => t[badType]().write(w, badValue), () => false],
    ]);
  const open = [() => w.open(), () => stack.push([])];
  return pick([
    [() => (type === 'null' ? w.null() : w[type](value)), () => put(der)],
    [() => t[type]().write(w, value), () => put(der)],
    [() => w.raw(bytes(der)), () => put(der)],
    [() => w.reserve(der.length / 2).set(bytes(der)), () => put(der)],
    open,
    open,
    pick([
      close(Tag.sequence, undefined, '30'),
      close(Tag.octetString, undefined, '04'),
      close(Tag.private(31), undefined, 'ff1f'),
    ]),
    close(Tag.set, 'setOf', '31', (items) => items.sort()),
  ]);
}

function succeeds(call) {
  try {
    call();
    return true;
  } catch (error) {
    if (error instanceof Asn1Error) return false;
    throw error;
  }
}

fuzz('any sequence of calls gives the right bytes or an error, and stays in its window', (random) => {
  const capacity = random.below(400);
  const memory = new Uint8Array(capacity + GUARD.length).fill(0xa5);
  const window = memory.subarray(GUARD.length / 2, -GUARD.length / 2);
  const w = random.below(2) ? new Writer(window) : new Writer(random.below(capacity + 1), { maxCapacity: capacity });
  let finished = false;
  for (let message = 0; message < 2; message++) {
    const stack = [[]];
    let healthy = true;
    for (let count = random.below(12); count > 0; count--) {
      const [call, model] = randomCall(random, w, stack);
      healthy &&= Boolean(model()) && stack.flat().join('').length <= 2 * capacity;
      deepStrictEqual(succeeds(call), healthy);
    }
    finished = succeeds(() => deepStrictEqual(hex(w.finish()), stack[0].join('')));
    deepStrictEqual(finished, healthy && stack.length === 1);
    w[random.pick(['reset', 'wipe'])]();
  }
  w.wipe();
  deepStrictEqual(window.filter((byte) => byte !== 0 && byte !== 0xa5).length, 0);
  deepStrictEqual(hex(memory).slice(0, GUARD.length) + hex(memory).slice(-GUARD.length), GUARD + GUARD);
  return finished;
});
