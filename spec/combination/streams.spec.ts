import { treeOf } from '../support/naive-encoder.js';
import { tryToTransfer } from './support/inputs.js';
import { attempt, demand, demandEqual, hex, law, UNSUITED } from './support/law.js';
import { times } from './support/random.js';
import { cutUp, someEncoding } from './support/variations.js';

// What callers do to a stream while it runs.

async function pause(random) {
  for (let ticks = random.below(6); ticks > 0; ticks--) await undefined;
}

async function* slowly(random, chunks) {
  for (const chunk of chunks) {
    await pause(random);
    yield chunk;
  }
}

async function errorOfStream(outputs) {
  try {
    while (!(await outputs.next()).done);
  } catch (error) {
    return error;
  }
}

law('messages come in the order of the calls to next(), however those overlap', async ({ random, subject }) => {
  const { schema, rules, draw, demandValue } = subject({ depth: 1 });
  const messages = times(5, () => draw());
  const bytes = Buffer.concat(messages.map(({ expected }) => expected));
  const chunks = random.pick([[bytes], messages.map(({ expected }) => expected), cutUp(random, bytes)]);
  const outputs = schema.decodeStream(random.oneIn(2) ? chunks : slowly(random, chunks), { rules });
  const steps = [];
  while (steps.length <= messages.length) {
    steps.push(outputs.next());
    await random.either(
      () => pause(random),
      () => random.pick(steps),
    );
    if (random.oneIn(3) && steps.length <= messages.length) steps.push(outputs.next());
  }
  const results = await Promise.all(steps);
  demand(results.pop().done && !results.some(({ done }) => done), 'the end comes last');
  messages.forEach(({ value }, index) => demandValue(results[index].value, value, 'the order is kept'));
});

law('a slip that onSlip throws has the same place in a stream as in one buffer', async ({ random, subject, note }) => {
  const { type, schema, draw } = subject({ rules: 'der' });
  const slipped = someEncoding({ random, onSlip: () => {} }, treeOf(type, draw().value));
  const bytes = Buffer.concat([draw().expected, slipped]);
  note('input', () => hex(bytes));
  const placeOf = ({ path, offset }) => `${path} at ${offset}`;
  const told = [];
  Array.from(schema.decodeAll(bytes, { rules: 'lenient', onSlip: (slip) => told.push(placeOf(slip)) }));
  if (told.length === 0) return UNSUITED;

  function onSlip(slip) {
    throw slip;
  }
  const options = { rules: 'lenient', onSlip };
  const inBuffer = attempt(() => [...schema.decodeAll(bytes, options)]).error;
  const inStream = await errorOfStream(schema.decodeStream(cutUp(random, bytes), options));
  demandEqual(placeOf(inBuffer), told[0], 'decodeAll gives the place');
  demandEqual(placeOf(inStream), told[0], 'decodeStream gives the place');
});

law(
  'after a decoded field is transferred, the messages go on or are refused',
  async ({ random, subject }) => {
    const { schema, rules, draw, demandValue } = subject({ type: { kind: 'octetString' } });
    const messages = times(4, () => draw());
    const bytes = new Uint8Array(Buffer.concat(messages.map(({ expected }) => expected)));
    const chunks = random.oneIn(2) ? [bytes] : cutUp(random, bytes);
    const outputs = random.oneIn(3) ? schema.decodeAll(bytes, { rules }) : schema.decodeStream(chunks, { rules });
    try {
      for await (const output of outputs) {
        demandValue(output, messages.shift().value, 'the value is right');
        if (random.oneIn(2)) tryToTransfer(output);
      }
    } catch (error) {
      if (error.name === 'Asn1Error') return;
      throw error;
    }
    demandEqual(messages.length, 0, 'no message is lost in silence');
  },
  { share: 0.3 },
);
