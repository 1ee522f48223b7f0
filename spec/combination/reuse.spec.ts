import { configure, Reader, t, Writer } from '../../lib/index.js';
import { naiveEncode } from '../support/naive-encoder.js';
import { inputOf, overwrite, plainInput, scribbleOn, tryToTransfer } from './support/inputs.js';
import { attempt, demand, demandBytes, demandStillSound, law, UNSUITED, useEngine } from './support/law.js';
import { survivesPreencoding, withPreencodedParts } from './support/preencoded.js';
import { mapValues, times } from './support/random.js';
import { show } from './support/schemas.js';
import { hasPart, wideStruct } from './support/types.js';
import { cutUp } from './support/variations.js';
import { someWayIn, someWayOut } from './support/ways.js';

// No call changes what an earlier or a later one gives, whatever the caller does with its own objects.

law('one object can be changed and encoded again', ({ random, subject }) => {
  const { schema, rules, draw } = subject();
  let reused;
  const results = times(3, () => {
    const { input, expected } = draw();
    reused = overwrite(reused, input);
    return { expected, bytes: someWayOut(random)(schema, reused, { rules }) };
  });
  scribbleOn(reused);
  for (const { bytes, expected } of results) demandBytes(bytes, expected, 'each result is of the value at its time');
});

law('a generator may give one object again and again', ({ subject }) => {
  const { schema, rules, draw } = subject();
  const messages = times(3, () => draw());
  function* reusing() {
    let reused;
    for (const { input } of messages) yield (reused = overwrite(reused, input));
  }
  const expected = Buffer.concat(messages.map((message) => message.expected));
  demandBytes(schema.encodeAll(reusing(), { rules }), expected, 'each message is of the value at its time');
});

law('encoding changes no input, and decoding changes no bytes', ({ random, subject }) => {
  const { schema, rules, draw, demandValue } = subject();
  const { value, input, expected } = draw();
  const before = JSON.stringify(input, (_, each) => (typeof each === 'bigint' ? String(each) : each));
  someWayOut(random)(schema, input, { rules });
  const after = JSON.stringify(input, (_, each) => (typeof each === 'bigint' ? String(each) : each));
  demandBytes(Buffer.from(after), Buffer.from(before), 'the input is as it was');
  const bytes = new Uint8Array(expected);
  demandValue(someWayIn(random)(schema, bytes, { rules }), value, 'the value is right');
  demandBytes(bytes, expected, 'the bytes are as they were');
});

law('a decoded value is the own of the caller, defaults included', ({ random, subject }) => {
  const { schema, rules, draw, demandValue } = subject();
  const { value, input, expected } = draw();
  const decode = () => someWayIn(random)(schema, new Uint8Array(expected), { rules });
  const earlier = decode();
  scribbleOn(decode());
  demandValue(earlier, value, 'an earlier value stays');
  demandValue(decode(), value, 'a later value is right');
  demandBytes(schema.encode(input, { rules }), expected, 'a later encoding is right');
});

law('a schema keeps nothing that its declaration was given', ({ random, subject }) => {
  const given = [];
  const tested = subject({ onArgument: (argument) => given.push(argument) });
  const { type, schema, rules, draw, demandValue } = tested;
  const { value, input, expected } = draw();
  // Under `t.lazy`, a DEFAULT cannot be read before first use.
  if (random.oneIn(2) || hasPart(type, ({ kind }) => kind === 'lazy')) schema.encode(input, { rules });
  for (const argument of given) scribbleOn(argument);
  demandBytes(schema.encode(input, { rules }), expected, 'the bytes are right');
  demandValue(schema.decode(expected, { rules }), value, 'the value is right');
});

law(
  'a result can be wiped',
  ({ random, subject, note }) => {
    const tested = subject();
    const { type, schema, rules, draw } = tested;
    const { value, expected } = draw();
    const addParts = withPreencodedParts(random, tested, note);
    const ownBuffers = new Set();
    const input = inputOf(type, value, (part, place) => {
      for (const bytes of [part, part?.bytes, part?.['...']].flat()) ownBuffers.add(bytes?.buffer);
      return addParts(part, place);
    });

    const earlier = schema.encode(input, { rules });
    schema.encode(input, { rules }).fill(0);
    schema.encodeAll([input], { rules }).fill(0);
    const chunks = schema.encodeChunks(input, { rules, minLength: random.pick([1, undefined]) });
    for (const chunk of chunks) if (!ownBuffers.has(chunk.buffer)) chunk.fill(0);
    demandBytes(earlier, expected, 'an earlier result stays');
    demandBytes(someWayOut(random)(schema, input, { rules }), expected, 'a later result is right');
  },
  { share: 2 },
);

law('a result can be transferred', ({ random, subject }) => {
  const { type, schema, rules, draw } = subject();
  const { value, expected } = draw();
  if (!survivesPreencoding(type, value, rules)) return UNSUITED;
  const preencoded = schema.preencode(plainInput(type, value));
  const someInput = () => (random.oneIn(2) ? preencoded : plainInput(type, value));
  configure({ sharedBuffers: random.oneIn(2) });
  try {
    const earlier = schema.encode(someInput(), { rules });
    tryToTransfer(schema.encode(someInput(), { rules }));
    schema.encodeChunks(someInput(), { rules, minLength: random.pick([1, undefined]) }).forEach(tryToTransfer);
    demandBytes(earlier, expected, 'an earlier result stays');
    demandBytes(schema.encode(someInput(), { rules }), expected, 'a later result is right');
  } finally {
    configure({ sharedBuffers: true });
  }
});

law('a pre-encoded value keeps nothing that it was made from', ({ random, subject }) => {
  const { type, schema, draw } = subject({ rules: 'der' });
  const { input, expected } = draw();
  const der = random.oneIn(2) ? new Uint8Array(expected) : Buffer.from(expected);
  const parts = [schema.preencode(input), schema.embed(der)];
  scribbleOn([input, der]);
  for (const part of parts) demandBytes(schema.encode(part), expected, `the bytes of a ${type.kind} are right`);
});

law('a source may fill one buffer again for each chunk', async ({ random, subject }) => {
  const { schema, rules, draw, demandValue } = subject();
  const messages = times(3, () => draw());
  const bytes = Buffer.concat(messages.map(({ expected }) => expected));
  function* reusing() {
    const buffer = new Uint8Array(bytes.length);
    for (const chunk of cutUp(random, bytes)) {
      buffer.fill(0x55).set(chunk);
      yield buffer.subarray(0, chunk.length);
    }
  }
  for await (const output of schema.decodeStream(reusing(), { rules })) {
    demandValue(output, messages.shift().value, 'the value is right when it comes');
    if (random.oneIn(2)) scribbleOn(output);
  }
  demandBytes([messages.length], [0], 'every message comes');
});

law('a Writer and a Reader can be reset and used again', ({ random, subject }) => {
  const writer = new Writer(random.below(64), { maxCapacity: 2 ** 26 });
  const rules = random.pick(['der', 'ber', 'cer']);
  const reader = new Reader(new Uint8Array(0), { rules });
  for (const { schema, draw, demandValue } of times(3, () => subject({ rules }))) {
    const { value, input, expected } = draw();
    random.either(
      () => attempt(() => schema.write(writer, Symbol('wrong'))),
      () => writer.reference(expected),
      () => writer.open(),
    );
    writer[random.pick(['reset', 'wipe'])]();
    schema.write(writer, input, { rules });
    demandBytes(writer.finish(), expected, 'the bytes are right');

    reader.reset(expected.subarray(0, random.below(expected.length)));
    attempt(() => schema.read(reader));
    reader.reset(expected);
    demandValue(schema.read(reader), value, 'the value is right');
    reader.finish();
  }
});

law('a result, or what a Writer holds, can go into the next message', ({ random, subject }) => {
  const { schema, rules, draw } = subject({ rules: 'der' });
  const { input, expected } = draw();
  const wrapped = naiveEncode({ kind: 'octetString' }, expected);
  demandBytes(t.octetString().encode(schema.encode(input, { rules })), wrapped, 'an earlier result is copied');

  const writer = new Writer(expected.length + random.below(8), { maxCapacity: 2 ** 26 });
  schema.write(writer, input, { rules });
  const [written] = random.either(
    () => [wrapped, writer.octetString(writer.peek())],
    () => [wrapped, t.octetString().write(writer, writer.peek())],
    () => [expected, schema.write(writer, schema.decode(writer.peek()))],
    () => [expected, writer.any(writer.peek())],
    () => [expected, writer.raw(writer.peek())],
  );
  demandBytes(writer.finish(), Buffer.concat([written, expected]), 'a view of the writer is copied');
});

law('the settings can change between any two calls', ({ random, subject }) => {
  const { schema, rules, draw, demandValue } = subject();
  const { value, input, expected } = draw();
  const outputs = schema.decodeAll(Buffer.concat([expected, expected]), { rules });
  const results = times(2, () => {
    useEngine(random.pick(['generated', 'fallback']));
    demandValue(outputs.next().value, value, 'the value is right');
    return schema.encode(input, { rules });
  });
  demandStillSound('another schema works');
  for (const bytes of results) demandBytes(bytes, expected, 'the bytes are right');
});

law('a decoded value can be copied as lodash and date-fns do it', ({ subject }) => {
  function copyOf(thing) {
    if (typeof thing !== 'object' || thing === null) return thing;
    if (ArrayBuffer.isView(thing)) return new Uint8Array(thing);
    if (thing.getTime) return new thing.constructor(+thing);
    return Array.isArray(thing) ? thing.map(copyOf) : mapValues(thing, copyOf);
  }
  const { schema, rules, draw } = subject();
  const { expected } = draw();
  const output = schema.decode(expected, { rules });
  const copied = schema.encode(copyOf(output), { rules });
  // A copy of an ExactTime is only a Date.
  if (!/ExactTime/.test(show(output))) demandBytes(copied, schema.encode(output, { rules }), 'the copy is the same');
});

law(
  'a schema that has seen many values acts as a new one, and reads only its fields',
  ({ random, subject }) => {
    const { schema, rules, draw, demandValue } = subject({ type: wideStruct({ random }) });
    for (const { value, input, expected } of times(500, () => draw())) {
      const get = () => demand(false, 'a getter that is no field is not called');
      if (random.oneIn(10)) Object.defineProperty(input, 'unrelated', { get, enumerable: true });
      demandBytes(schema.encode(input, { rules }), expected, 'the bytes are right');
      demandValue(schema.decode(expected, { rules }), value, 'the value is right');
    }
  },
  { share: 0.015 },
);
