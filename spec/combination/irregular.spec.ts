import { Reader, t, Tag, Writer } from '../../lib/index.js';
import { naiveEncode, serialize, treeOf } from '../support/naive-encoder.js';
import { inputOf } from './support/inputs.js';
import { attempt, demand, demandBytes, demandEqual, hex, law, UNSUITED } from './support/law.js';
import { withPreencodedParts } from './support/preencoded.js';
import { times } from './support/random.js';
import { dropsFields, hasPart } from './support/types.js';
import { cutUp, someEncoding, withByteChanged, withPartChanged } from './support/variations.js';
import { someWayIn, someWayOut, WAYS_IN, WAYS_OUT } from './support/ways.js';

// Card tags and `t.rest()` are not X.690, and have to work with everything that is.

const hasRest = (type) => hasPart(type, ({ kind }) => kind === 'rest');
const hasLongTag = (type) => hasPart(type, ({ tag }) => tag?.isLong);

function irregularSubject({ random, subject }) {
  const tested = subject({ irregular: true, rules: random.pick(['der', 'der', 'ber']) });
  return hasRest(tested.type) || hasPart(tested.type, ({ cardTag }) => cardTag) ? tested : undefined;
}

law(
  'every way out gives the same bytes, and every way in the same value',
  async (round) => {
    const { random, note } = round;
    const tested = irregularSubject(round);
    if (!tested) return UNSUITED;
    const { type, schema, rules, demandValue } = tested;
    const { value, input, expected } = tested.draw();
    const mixed = inputOf(type, value, withPreencodedParts(random, tested, note));
    for (const [name, wayOut] of Object.entries(WAYS_OUT)) {
      demandBytes(wayOut(schema, random.pick([input, mixed]), { rules }), expected, `${name} gives the right bytes`);
    }
    for (const [name, wayIn] of Object.entries(WAYS_IN)) {
      demandValue(
        wayIn(schema, expected, { rules: random.pick([rules, 'lenient']) }),
        value,
        `${name} gives the value`,
      );
    }
    tested.demandEngine();

    const ber = someEncoding({ random }, treeOf(type, value, rules));
    const bytes = Buffer.concat([ber, expected]);
    note('input', () => hex(bytes));
    const options = { rules: random.pick(['ber', 'lenient']) };
    const outputs = [...schema.decodeAll(bytes, options)];
    for await (const output of schema.decodeStream(cutUp(random, bytes), options)) outputs.push(output);
    demandEqual(outputs.length, 4, 'every message comes');
    for (const output of outputs) demandValue(output, value, 'several messages give the value');
  },
  { share: 2 },
);

law('whatever DER accepts encodes back to the same bytes', (round) => {
  const { random, note } = round;
  const tested = irregularSubject(round);
  if (!tested || dropsFields(tested.type)) return UNSUITED;
  const tree = treeOf(tested.type, tested.draw().value);
  const changed = [() => withByteChanged(random, serialize(tree)), () => serialize(withPartChanged(random, tree))];
  let input = [];
  note('input', () => hex(input));
  for (input of times(16, () => random.either(...changed))) {
    const { result, error } = attempt(() => someWayIn(random)(tested.schema, input));
    if (!error) demandBytes(tested.schema.encode(result), input, 'the bytes come back');
  }
});

law('CER gives a message that it reads back, or refuses', ({ random, subject }) => {
  const { type, schema, draw, demandValue } = subject({ irregular: true, rules: 'cer' });
  const { value, input, expected } = draw();
  const { result, error } = attempt(() => someWayOut(random)(schema, input, { rules: 'cer' }));
  if (error) return demand(hasRest(type), 'only a rest is refused', error.message);
  if (!hasRest(type)) demandBytes(result, expected, 'the bytes are right');
  demandValue(schema.decode(result, { rules: 'cer' }), value, 'the value comes back');
});

law('with no schema, only lenient rules take a small tag number in two octets', (round) => {
  const tested = irregularSubject(round);
  if (!tested || hasRest(tested.type) || !hasLongTag(tested.type)) return UNSUITED;
  const { expected } = tested.draw();
  demandBytes(t.any().decode(expected, { rules: 'lenient' }), expected, 'lenient rules take it whole');
  if (tested.type.tag?.isLong)
    demand(attempt(() => t.any().decode(expected, { rules: 'ber' })).error, 'BER refuses it');
});

law(
  'the two spellings of a tag number are different tags',
  ({ random, subject }) => {
    const number = random.below(31);
    const fields = [true, false].map((isLong) => ({
      name: isLong ? 'long' : 'short',
      optional: true,
      type: {
        kind: 'implicit',
        inner: { kind: 'integer' },
        tag: { tagClass: 'context', number, isLong },
        cardTag: (isLong ? 0x9f00 : 0x80) + number,
      },
    }));
    const type = { kind: random.pick(['sequence', 'set']), fields, options: {} };
    const { schema, rules, draw, demandValue } = subject({ type });
    const { value, input } = draw();
    demandValue(schema.decode(schema.encode(input, { rules }), { rules }), value, 'each field comes back');

    const { type: leaf } = random.pick(fields);
    const writer = new Writer(8);
    writer.integer(5, Tag.card(leaf.cardTag));
    demandBytes(writer.finish(), naiveEncode(leaf, 5), 'the Writer keeps the spelling');
    demandEqual(new Reader(writer.finish()).integer(Tag.card(leaf.cardTag)), 5, 'the Reader takes it');
  },
  { share: 0.2 },
);
