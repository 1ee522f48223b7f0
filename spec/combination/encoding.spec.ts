import { Writer } from '../../lib/index.js';
import { treeOf } from '../support/naive-encoder.js';
import { writeByHand } from './support/by-hand.js';
import { inputOf, respelled } from './support/inputs.js';
import { attempt, demand, demandBytes, demandEqual, law } from './support/law.js';
import { withPreencodedParts } from './support/preencoded.js';
import { times } from './support/random.js';
import { WAYS_OUT } from './support/ways.js';

// Every way out gives the bytes of the naive encoder.

/** A value, which may be spelled in another way or have pre-encoded parts. */
function drawVaried({ random, note }, subject) {
  const { value, expected } = subject.draw();
  const change = random.pick([(input) => input, respelled(random), withPreencodedParts(random, subject, note)]);
  return { expected, input: inputOf(subject.type, value, change) };
}

law(
  'every way out gives the same bytes',
  (round) => {
    const subject = round.subject();
    const { input, expected } = drawVaried(round, subject);
    const options = { rules: subject.rules, unknownKeys: round.random.pick(['ignore', 'refuse']) };
    for (const [name, wayOut] of round.random.shuffle(Object.entries(WAYS_OUT))) {
      demandBytes(wayOut(subject.schema, input, options), expected, `${name} gives the right bytes`);
    }
    subject.demandEngine();
  },
  { share: 3 },
);

law('a buffer of the caller is large enough if the message fits, and no byte outside it changes', (round) => {
  const subject = round.subject();
  const { input, expected } = drawVaried(round, subject);
  const spare = round.random.pick([0, 0, 1, 7, -1, -2]);
  const memory = new Uint8Array(8 + expected.length + spare + 8).fill(0xee);
  const writer = new Writer(memory.subarray(8, -8));
  const { error } = attempt(() => subject.schema.write(writer, input, { rules: subject.rules }));

  demandEqual(error?.code, spare < 0 ? 'BUFFER_FULL' : undefined, 'the buffer is full only if the message is longer');
  if (!error) demandBytes(writer.finish(), expected, 'the bytes are right');
  demandBytes([...memory.subarray(0, 8), ...memory.subarray(-8)], Buffer.alloc(16, 0xee), 'the rest is unchanged');
});

law('several messages follow one another', (round) => {
  const subject = round.subject();
  const { schema, rules } = subject;
  const messages = times(round.random.below(4), () => drawVaried(round, subject));
  const inputs = messages.map(({ input }) => input);
  const expected = Buffer.concat(messages.map((message) => message.expected));
  demandBytes(schema.encodeAll(inputs, { rules }), expected, 'encodeAll of an array');
  demandBytes(schema.encodeAll(inputs.values(), { rules }), expected, 'encodeAll of an iterator');

  const writer = new Writer(round.random.below(64), { maxCapacity: 2 ** 26 });
  const trailer = Buffer.from('trailer');
  writer.reference(trailer);
  for (const input of inputs.reverse()) schema.write(writer, input, { rules });
  demandBytes(Buffer.concat(writer.finishChunks()), Buffer.concat([expected, trailer]), 'write after a reference');
});

law('the pieces of encodeChunks make up the message, whatever minLength is', (round) => {
  const subject = round.subject();
  const { input, expected } = drawVaried(round, subject);
  for (const minLength of [0, 1, 5, 128, undefined]) {
    const chunks = subject.schema.encodeChunks(input, { rules: subject.rules, minLength });
    demandBytes(Buffer.concat(chunks), expected, 'the pieces are right');
    demand(chunks.every(ArrayBuffer.isView), 'each piece is a view');
  }
});

law('the methods of the Writer give the same bytes', ({ random, subject }) => {
  const { type, draw } = subject({ rules: 'der' });
  const { value, expected } = draw();
  const writer = new Writer(random.below(64), { maxCapacity: 2 ** 26 });
  writeByHand(random, writer, treeOf(type, value));
  demandEqual(writer.length, expected.length, 'the length is right');
  demandBytes(Buffer.concat(writer.finishChunks()), expected, 'the bytes are right');
});
