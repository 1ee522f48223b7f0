import { naiveEncode, serialize, treeOf } from '../support/naive-encoder.js';
import { plainInput } from './support/inputs.js';
import { attempt, demand, demandBytes, demandEqual, hex, law, UNSUITED, useEngine } from './support/law.js';
import { times } from './support/random.js';
import { show } from './support/schemas.js';
import { someEncoding, withByteChanged } from './support/variations.js';
import { someWayIn, someWayOut } from './support/ways.js';
import { wrongInput } from './support/wrong-values.js';

// By default a schema starts on closures, and turns to generated code after 64 calls, or in a list after 256 items.
// Nothing but the speed may tell.

const CALLS = 70;
const ITEMS = 260;
const LONGEST_ITEM = 200;

law(
  'results and errors stay the same while a schema warms up, whenever prepare() is called',
  ({ random, subject, note }) => {
    useEngine('tiered');
    const { type, schema, rules, draw, demandValue } = subject({ depth: random.below(3) });
    const { value, input, expected } = draw();
    if (expected.length > 2000) return UNSUITED;
    const loose = someEncoding({ random, onSlip: () => {} }, treeOf(type, value, rules));
    const damaged = withByteChanged(random, expected);
    const wrong = wrongInput(random, type, value);
    note('inputs', () => `${hex(loose)} ${hex(damaged)} ${show(wrong)}`);
    const refusals = () =>
      [() => schema.decode(damaged, { rules }), () => schema.encode(wrong, { rules })].map(attempt);
    const messagesOf = (outcomes) => outcomes.map(({ error }) => error?.message).join('\n');
    const firstRefusals = messagesOf(refusals());

    const preparedAt = random.below(2 * CALLS);
    for (let call = 0; call < CALLS; call++) {
      if (call === preparedAt) schema.prepare({ rules: random.pick([rules, 'lenient']) });
      random.either(
        () => demandBytes(someWayOut(random)(schema, input, { rules }), expected, 'the bytes are right'),
        () => demandBytes(schema.encode(input, { rules }), expected, 'the bytes are right'),
        () => demandValue(someWayIn(random)(schema, expected, { rules }), value, 'the value is right'),
        () => demandValue(schema.decode(loose, { rules: 'lenient' }), value, 'lenient rules give the value'),
      );
    }
    demandEqual(messagesOf(refusals()), firstRefusals, 'the errors are as at first');
  },
  { share: 0.2 },
);

/** A list that is long enough to change engines in the middle, and whose items repeat a few values. */
function longList({ random, subject }) {
  useEngine('tiered');
  const item = subject({ rules: 'der', depth: random.below(3) });
  const samples = times(3, () => item.draw());
  if (samples.some(({ expected }) => expected.length > LONGEST_ITEM)) return undefined;
  const type = { kind: random.pick(['sequenceOf', 'sequenceOf', 'setOf']), element: item.type };
  const value = times(ITEMS, () => random.pick(samples).value);
  return { item, value, ...subject({ type, rules: 'der' }) };
}

law(
  'a list may change engines in the middle',
  (round) => {
    const { random } = round;
    const list = longList(round);
    if (!list) return UNSUITED;
    const { type, schema, value, demandValue } = list;
    const tree = treeOf(type, value);
    const expected = serialize(tree);
    demandBytes(someWayOut(random)(schema, plainInput(type, value)), expected, 'the bytes are right');
    const { value: output, sourceOf } = schema.decodeWithSource(expected);
    demandValue(output, value, 'the value is right');
    demandBytes(sourceOf(output, ITEMS - 1), serialize(tree.children.at(-1)), 'the last source is right');

    let [made, told] = [0, 0];
    const loose = someEncoding({ random, onSlip: () => made++ }, tree);
    demandValue(schema.decode(loose, { rules: 'lenient', onSlip: () => told++ }), value, 'lenient rules give it');
    demandEqual(told, made, 'each slip is told once');
  },
  { share: 0.1 },
);

law(
  'an error in a long list has the same place on either side of the change',
  (round) => {
    const { random, note } = round;
    const list = longList(round);
    if (!list) return UNSUITED;
    const { type, item, value } = list;
    const input = plainInput(type, value);
    // Items are written from the last to the first.
    const index = random.below(8);
    input[index] = wrongInput(random, item.type, value[index]);
    note('wrong item', () => show(input[index]));
    const damaged = new Uint8Array(naiveEncode(type, value));
    damaged[damaged.length - 1 - random.below(16)] ^= 1 << random.below(8);
    note('input', () => hex(damaged));

    const [tiered, fallback] = ['tiered', 'fallback'].map((engine) => {
      useEngine(engine);
      return [() => list.schema.encode(input), () => list.schema.decode(damaged)].map((call) => attempt(call).error);
    });
    demand(tiered[0]?.path.startsWith(`[${index}]`), 'the path starts at the item', tiered[0]?.message);
    demandEqual(String(tiered), String(fallback), 'the errors are those of the fallback');
  },
  { share: 0.1 },
);
