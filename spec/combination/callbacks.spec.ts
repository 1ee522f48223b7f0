import { Reader, t, Writer } from '../../lib/index.js';
import { treeOf } from '../support/naive-encoder.js';
import { inputOf, plainInput, withGetters } from './support/inputs.js';
import { attempt, demand, demandBytes, demandEqual, demandStillSound, law, UNSUITED } from './support/law.js';
import { withPreencodedParts } from './support/preencoded.js';
import { times } from './support/random.js';
import { hasPart } from './support/types.js';
import { randomValue } from './support/values.js';
import { cutUp, someEncoding } from './support/variations.js';
import { someWayIn, someWayOut } from './support/ways.js';

// The caller's code runs in the middle of a call: in a getter, a `.map()` function, a generator or `onSlip`.

/**
 * A subject whose `interrupt` uses the library, with the same schema or with another. `.map()` functions call it too.
 * What went wrong in there is kept for `verify`, since the library would wrap or swallow it.
 */
function interruptedSubject({ random, subject }, options) {
  const checks = [];
  let callsLeft = 0;
  const tested = subject({ ...options, onMap: interrupt });
  const others = [tested, subject({ depth: 1 })].map((other) => ({ ...other, ...other.draw({ rules: 'any' }) }));

  function useLibrary({ schema, rules, input, value, expected, demandValue }) {
    const isRight = (bytes) => () => demandBytes(bytes, expected, 'the inner call gives the right bytes');
    const hasValue = (output) => () => demandValue(output, value, 'the inner call gives the right value');
    const isRefused =
      ({ error }) =>
      () =>
        demand(error, 'the inner call is refused');
    return random.either(
      () => isRight(schema.encode(input, { rules })),
      () => isRight(someWayOut(random)(schema, input, { rules })),
      () => hasValue(schema.decode(schema.encode(schema.preencode(input)), { rules: 'ber' })),
      () => hasValue(someWayIn(random)(schema, expected, { rules })),
      () => isRefused(attempt(() => schema.encode(Symbol('wrong')))),
      () => isRefused(attempt(() => schema.decode(expected.subarray(0, -1), { rules }))),
      () => isRefused(attempt(() => t.sequenceOf(t.octetString().secret()).encode([5, new Uint8Array(70_000)]))),
    );
  }

  function interrupt() {
    if (callsLeft === 0) return;
    const remaining = callsLeft - 1;
    callsLeft = 0;
    try {
      checks.push(useLibrary(random.pick(others)));
    } catch (error) {
      checks.push(() => {
        throw error;
      });
    }
    callsLeft = remaining;
  }

  function start() {
    // A DEFAULT under `t.lazy` is encoded at first use, and its `.map()` could not use the type that waits for it.
    if (hasPart(tested.type, ({ kind }) => kind === 'lazy')) tested.schema.encode(others[0].input);
    callsLeft = 6;
  }

  function verify() {
    callsLeft = 0;
    for (const check of checks) check();
    return checks.length > 0 ? undefined : UNSUITED;
  }
  return { ...tested, interrupt, start, verify };
}

law(
  'a getter or a map function may use the library while a value is encoded',
  (round) => {
    const { random, note } = round;
    const tested = interruptedSubject(round);
    const { type, schema, rules } = tested;
    const { value, expected } = tested.draw();
    const [addGetters, addParts] = [withGetters(random, tested.interrupt), withPreencodedParts(random, tested, note)];
    const input = inputOf(type, value, (part, place) => addParts(addGetters(part, place), place));
    tested.start();
    const bytes = someWayOut(random)(schema, input, { rules });
    const suitability = tested.verify();
    demandBytes(bytes, expected, 'the outer call gives the right bytes');
    return suitability;
  },
  { share: 2 },
);

law('a map function or onSlip may use the library while a value is decoded', (round) => {
  const { random } = round;
  const tested = interruptedSubject(round, { rules: 'der' });
  const { value } = tested.draw();
  const onSlip = random.oneIn(2) ? tested.interrupt : undefined;
  const bytes = someEncoding({ random, onSlip: onSlip && (() => {}) }, treeOf(tested.type, value));
  tested.start();
  const output = someWayIn(random)(tested.schema, bytes, onSlip ? { rules: 'lenient', onSlip } : { rules: 'ber' });
  const suitability = tested.verify();
  tested.demandValue(output, value, 'the outer call gives the right value');
  return suitability;
});

law(
  'a generator may use the library between its values or its chunks',
  async (round) => {
    const tested = interruptedSubject(round);
    const { schema, rules } = tested;
    const messages = times(2, () => tested.draw());
    const expected = Buffer.concat(messages.map((message) => message.expected));
    function* interrupted(items) {
      for (const item of items) {
        if (round.random.oneIn(2)) tested.interrupt();
        yield item;
      }
    }
    tested.start();
    const bytes = schema.encodeAll(interrupted(messages.map(({ input }) => input)), { rules });
    tested.start();
    const outputs = [];
    for await (const output of schema.decodeStream(interrupted(cutUp(round.random, expected)), { rules }))
      outputs.push(output);
    const suitability = tested.verify();
    demandBytes(bytes, expected, 'encodeAll gives the right bytes');
    messages.forEach(({ value }, index) =>
      tested.demandValue(outputs[index], value, 'the stream gives the right value'),
    );
    return suitability;
  },
  { share: 0.5 },
);

law(
  'iterators and streams of one schema can take turns',
  async ({ random, subject }) => {
    const { schema, rules, draw, demandValue } = subject();
    const sources = times(3, () => {
      const messages = times(2, () => draw());
      const bytes = Buffer.concat(messages.map(({ expected }) => expected));
      const outputs = random.oneIn(2)
        ? schema.decodeAll(bytes, { rules })
        : schema.decodeStream(cutUp(random, bytes), { rules });
      return { messages, outputs };
    });
    // No call waits for the one before it.
    const turns = random.shuffle([...sources, ...sources]);
    const steps = await Promise.all(turns.map(({ outputs }) => outputs.next()));
    turns.forEach(({ messages }, index) =>
      demandValue(steps[index].value, messages.shift().value, 'the value is right'),
    );
  },
  { share: 0.5 },
);

law('after a callback threw, the library goes on as before', ({ random, subject }) => {
  let callsLeft = Infinity;
  let throwCount = 0;
  function mayThrow() {
    if (callsLeft-- !== 0) return;
    throwCount++;
    throw new RangeError('of the caller');
  }
  const { type, schema, rules, draw, demandValue } = subject({ onMap: mayThrow });
  const { value, expected } = draw();
  const input = inputOf(type, value, withGetters(random, mayThrow));
  const earlier = random.oneIn(2) ? schema.encode(input, { rules }) : expected;

  for (const call of [
    () => someWayOut(random)(schema, input, { rules }),
    () => someWayIn(random)(schema, expected, { rules }),
  ]) {
    const countBefore = throwCount;
    let hasFailed = false;
    callsLeft = random.below(3);
    try {
      call();
    } catch {
      hasFailed = true;
    }
    callsLeft = Infinity;
    demandEqual(hasFailed, throwCount > countBefore, 'the call fails if the callback did');
  }
  demandStillSound('another schema works');
  demandBytes(earlier, expected, 'an earlier result stays');
  demandBytes(someWayOut(random)(schema, input, { rules }), expected, 'a later result is right');
  demandValue(someWayIn(random)(schema, expected, { rules }), value, 'a later value is right');
  return throwCount > 0 ? undefined : UNSUITED;
});

law(
  'a getter that gives another value each time leads to a sound message or to an error',
  ({ random, subject }) => {
    const { type, schema, rules, draw } = subject();
    // The manual says that the way to a key inside another field is read twice.
    if (hasPart(type, ({ key }) => key?.includes('.'))) return UNSUITED;
    const input = inputOf(type, draw().value, (part, place) => {
      if (!place.type.fields && !place.type.element) return part;
      const other = plainInput(place.type, randomValue({ random, rules }, place.type, place.scope), place.scope);
      for (const key of random.some(Object.keys(part))) {
        const values = [part[key], Object.hasOwn(other, key) ? other[key] : undefined];
        Object.defineProperty(part, key, { get: () => values.reverse()[1] });
      }
      return part;
    });
    const { result, error } = attempt(() => someWayOut(random)(schema, input, { rules }));
    if (error) return UNSUITED;
    const decoded = attempt(() => schema.decode(result, { rules }));
    demand(!decoded.error, 'the message can be decoded', decoded.error?.message);
  },
  { share: 2 },
);

law('a callback that uses the Writer in hand spoils no message', ({ random, subject, note }) => {
  const writer = new Writer(random.pick([0, 4096]), { maxCapacity: 2 ** 26 });
  const use = random.pick([
    () => writer.null(),
    () => t.null().write(writer, null),
    () => writer.reset(),
    () => writer.wipe(),
  ]);
  note('the callback', () => use);
  let outcome;
  let isWriting = false;
  function useWriter() {
    if (isWriting) outcome ??= attempt(use);
  }
  const { type, schema, rules, draw } = subject({ onMap: useWriter });
  const { value, expected } = draw();
  const input = inputOf(type, value, withGetters(random, useWriter));
  isWriting = true;
  const { result, error } = attempt(() => {
    schema.write(writer, input, { rules });
    return writer.finish();
  });
  if (outcome === undefined) return UNSUITED;
  if (error) return;
  const isWhole = Buffer.from(result).includes(expected);
  demand(isWhole, 'the message is whole');
  const hasWritten = !outcome.error && String(use).includes('null');
  demandEqual(result.length, expected.length + (hasWritten ? 2 : 0), 'no write is lost');
});

law(
  'a callback that uses the Reader in hand spoils no value',
  ({ random, subject, note }) => {
    let isReading = false;
    let outcome;
    const use = random.pick([
      () => reader.skip(),
      () => t.any().read(reader),
      () => reader.reset(),
      () => reader.peek(),
    ]);
    note('the callback', () => use);
    function useReader() {
      if (isReading) outcome ??= attempt(use);
    }
    const inner = subject({ depth: 1 });
    const type = { kind: 'sequenceOf', element: { kind: 'map', inner: inner.type } };
    const { schema, rules, draw, demandValue } = subject({ type, onMap: useReader });
    const { value, expected } = draw();
    const reader = new Reader(expected, { rules });
    isReading = true;
    const { result, error } = attempt(() => schema.read(reader));
    if (outcome === undefined) return UNSUITED;
    if (!error) demandValue(result, value, 'the value is right');
  },
  { share: 0.5 },
);
