import { messageLength, Reader, t } from '../../lib/index.js';
import { coreOf, naiveEncode, serialize, treeOf } from '../support/naive-encoder.js';
import { readByHand } from './support/by-hand.js';
import { someFormOf } from './support/inputs.js';
import { attempt, demand, demandBytes, demandEqual, hex, law, UNSUITED } from './support/law.js';
import { times } from './support/random.js';
import { dropsFields, hasLayer, hasPart, randomTag } from './support/types.js';
import { cutUp, someEncoding, withByteChanged, withPartChanged } from './support/variations.js';
import { someWayIn, WAYS_IN } from './support/ways.js';

// Every way in gives the value that the naive encoder was given.

law(
  'every way in gives the value back, which encodes to the same bytes',
  ({ random, subject }) => {
    const { schema, rules, draw, demandValue, demandEngine } = subject();
    if (random.oneIn(2)) demandEngine();
    const { value, expected } = draw();
    const onSlip = (slip) => demand(false, 'sound input has no slip', slip.message);
    for (const [name, wayIn] of Object.entries(WAYS_IN)) {
      for (const options of [{ rules }, { rules: 'ber' }, { rules: 'lenient', onSlip }]) {
        const output = wayIn(schema, someFormOf(random, expected), options);
        demandValue(output, value, `${name} gives the value`);
        if (rules !== 'ber') demandBytes(schema.encode(output, { rules }), expected, 'the value encodes back');
      }
    }
  },
  { share: 2 },
);

law(
  'BER takes every liberty, and DER and CER take none',
  ({ random, subject, note }) => {
    const { type, schema, rules, draw, demandValue } = subject({ rules: random.pick(['der', 'cer']) });
    const { value, expected } = draw();
    const ber = someEncoding({ random }, treeOf(type, value, rules));
    note('input', () => hex(ber));
    for (const looseRules of ['ber', 'lenient']) {
      const output = someWayIn(random)(schema, ber, { rules: looseRules });
      demandValue(output, value, `${looseRules} gives the value`);
      demandBytes(schema.encode(output, { rules }), expected, 'the value encodes in the canonical form');
    }
    const { error } = attempt(() => someWayIn(random)(schema, ber, { rules }));
    demandEqual(error?.code, ber.equals(expected) ? undefined : 'NOT_CANONICAL', 'only the canonical form is taken');
  },
  { share: 2 },
);

law(
  'lenient rules take slips, and tell of each once',
  ({ random, subject, note }) => {
    const { type, schema, draw, demandValue } = subject({ rules: 'der' });
    const { value } = draw();
    let made = 0;
    const input = someEncoding({ random, onSlip: () => made++ }, treeOf(type, value));
    note('input', () => hex(input));
    if (made === 0) return UNSUITED;
    let told = 0;
    demandValue(
      someWayIn(random)(schema, input, { rules: 'lenient', onSlip: () => told++ }),
      value,
      'the value is right',
    );
    demandEqual(told, made, 'each slip is told once');
    demand(attempt(() => schema.decode(input, { rules: 'ber' })).error, 'BER refuses a slip');
  },
  { share: 2 },
);

law(
  'whatever DER or CER accepts encodes back to the same bytes',
  ({ random, subject, note }) => {
    const careless = random.oneIn(3);
    const tested = subject({ rules: random.pick(['der', 'der', 'cer']), careless });
    const { type, rules } = tested;
    if (dropsFields(type) || attempt(() => tested.schema).error) return UNSUITED;
    const { value, expected } = tested.draw({ careless });
    const tree = treeOf(type, value, rules);
    const inputs = [
      ...times(10, () => withByteChanged(random, expected)),
      ...times(10, () => serialize(withPartChanged(random, tree), rules)),
    ];
    let input;
    note('input', () => hex(input));
    for (input of inputs) {
      const { result, error } = attempt(() => someWayIn(random)(tested.schema, input, { rules }));
      if (!error) demandBytes(tested.schema.encode(result, { rules }), input, 'the bytes come back');
    }
  },
  { share: 2 },
);

law('a map function need not take what it gives', ({ random, subject }) => {
  const { type, schema, rules, draw, demandValue } = subject({ isOneWay: true, depth: 2 });
  if (!hasPart(type, ({ kind }) => kind === 'map')) return UNSUITED;
  const { value, input, expected } = draw();
  demandBytes(schema.encode(input, { rules }), expected, 'the bytes are right');
  demandValue(someWayIn(random)(schema, expected, { rules }), value, 'the value is right');
});

law('a message that is cut short is refused', ({ random, subject }) => {
  const { schema, rules, draw } = subject();
  const { expected } = draw();
  for (const length of times(6, () => random.below(expected.length))) {
    const { error } = attempt(() => someWayIn(random)(schema, expected.subarray(0, length), { rules }));
    demandEqual(error?.code, 'TRUNCATED', 'the code says so');
  }
});

law(
  'several messages come out the same, wherever the stream is cut',
  async ({ random, subject, note }) => {
    const { type, schema, rules, draw, demandValue } = subject();
    const messages = times(random.below(4), () => draw());
    const encodings = messages.map(({ value, expected }) =>
      rules === 'ber' ? someEncoding({ random }, treeOf(type, value, rules)) : expected,
    );
    const bytes = Buffer.concat(encodings);
    note('input', () => hex(bytes));
    const options = { rules: random.oneIn(4) ? 'lenient' : rules };

    const streamed = [];
    for await (const output of schema.decodeStream(cutUp(random, bytes), options)) streamed.push(output);
    for (const [name, outputs] of Object.entries({ decodeAll: [...schema.decodeAll(bytes, options)], streamed })) {
      demandEqual(outputs.length, messages.length, `${name}: every message comes`);
      outputs.forEach((output, index) => demandValue(output, messages[index].value, `${name}: the value is right`));
    }
    if (messages.length === 0) return;
    demandEqual(messageLength(bytes), encodings[0].length, 'messageLength finds the end of the first');
    const ofPrefix = messageLength(bytes.subarray(0, random.below(encodings[0].length)));
    demandEqual(ofPrefix ?? encodings[0].length, encodings[0].length, 'messageLength does not guess');
  },
  { share: 2 },
);

law('a stream and decodeAll agree on damaged input', async ({ random, subject, note }) => {
  const { schema, rules, draw } = subject();
  const bytes = withByteChanged(random, Buffer.concat([draw().expected, draw().expected]));
  note('input', () => hex(bytes));
  const options = { rules: random.oneIn(3) ? 'lenient' : rules };
  async function outcomeOf(outputs) {
    let count = 0;
    try {
      while (!(await outputs.next()).done) count++;
      return `${count} messages`;
    } catch (error) {
      demandEqual(error.name, 'Asn1Error', 'the error is one of the library');
      return `${count} messages and an error`;
    }
  }
  const streamed = await outcomeOf(schema.decodeStream(cutUp(random, bytes), options));
  demandEqual(streamed, await outcomeOf(schema.decodeAll(bytes, options)), 'they deliver the same');
});

law('sourceOf gives the bytes of each field and item', ({ subject }) => {
  const { type, schema, rules, draw } = subject();
  const core = coreOf(type);
  if (!/^se/.test(core.kind) || hasLayer(type, 'map')) return UNSUITED;
  const { value, expected } = draw();
  const { value: output, sourceOf } = schema.decodeWithSource(expected, { rules });
  treeOf(core, value, rules).children.forEach((child, index) => {
    const key = core.element ? index : child.name;
    if (key === undefined) return;
    const source = sourceOf(output, key);
    demandEqual(
      source && hex(source),
      child.isDefault ? undefined : hex(serialize(child, rules)),
      'the source is right',
    );
  });
});

law('the methods of the Reader give the same values', ({ random, subject }) => {
  const { type, rules, draw } = subject();
  const { value, expected } = draw();
  const reader = new Reader(expected, { rules: random.pick([rules, 'lenient']) });
  readByHand(random, reader, treeOf(type, value, rules));
  reader.finish();
});

law('with no schema, sound messages are split where they end, under lenient rules too', async ({ random, subject }) => {
  const { type, rules, draw } = subject({ depth: 1 });
  const outer = { kind: 'explicit', inner: type, tag: randomTag(random) };
  const messages = times(2, () => naiveEncode(outer, draw().value, rules));
  const bytes = Buffer.concat(messages);
  const options = { rules: random.pick([rules, 'lenient']) };
  const Unknown = t.choice({ known: t.null() }, { extensible: true });
  const reader = new Reader(bytes, options);
  const streamed = [];
  for await (const message of t.any().decodeStream(cutUp(random, bytes), options)) streamed.push(message);
  const results = {
    streamed,
    any: [...t.any().decodeAll(bytes, options)],
    choice: Array.from(Unknown.decodeAll(bytes, options), (choice) => choice['...']),
    reader: [reader.any(), reader.any()],
  };
  for (const [name, parts] of Object.entries(results)) {
    demandEqual(parts.map(hex).join(), messages.map(hex).join(), `${name}: each message is whole`);
  }
});
