import { Tag, Writer } from '../../lib/index.js';
import { naiveEncode, treeOf } from '../support/naive-encoder.js';
import { attempt, demand, demandBytes, demandEqual, hex, law, UNSUITED, useEngine } from './support/law.js';
import { textOf, valueOf } from './support/outputs.js';
import { times } from './support/random.js';
import { show } from './support/schemas.js';
import { hasPart, randomTag, tagged } from './support/types.js';
import { someEncoding, withByteChanged, withPartChanged } from './support/variations.js';
import { someWayIn, someWayOut, WAYS_IN, WAYS_OUT } from './support/ways.js';
import { wrongInput } from './support/wrong-values.js';

// What is wrong is refused, in the same way by both engines and by every way in and out.

const errorText = (error) => `${error.code} ${error.message}`;

function onBothEngines(demandEngine, action) {
  return ['generated', 'fallback'].map((engine) => {
    useEngine(engine);
    demandEngine();
    return action();
  });
}

law(
  'a wrong value is refused, and the next call is not affected',
  ({ random, subject, note }) => {
    const { type, schema, rules, draw, demandEngine } = subject();
    const { value, input, expected } = draw();
    const wrong = wrongInput(random, type, value);
    note('wrong value', () => show(wrong));
    const earlier = schema.encode(input, { rules });

    const [generated, fallback] = onBothEngines(demandEngine, () => attempt(() => schema.encode(wrong, { rules })));
    demand(generated.error && fallback.error, 'it is refused');
    demandEqual(errorText(generated.error), errorText(fallback.error), 'the engines give the same error');
    for (const [name, wayOut] of Object.entries(WAYS_OUT)) {
      demandEqual(attempt(() => wayOut(schema, wrong, { rules })).error?.code, fallback.error.code, `${name} refuses`);
    }
    const writer = new Writer(0, { maxCapacity: 2 ** 26 });
    attempt(() => schema.write(writer, wrong, { rules }));
    demandEqual(attempt(() => writer.finish()).error?.code, 'WRITER_STATE', 'failure sticks');

    demandBytes(earlier, expected, 'an earlier result stays');
    demandBytes(someWayOut(random)(schema, input, { rules }), expected, 'a later result is right');
  },
  { share: 2 },
);

law(
  'with clashing tags, a type or a value is refused, or it comes back as it was',
  ({ random, subject }) => {
    const tested = subject({ careless: random.oneIn(2) });
    const { rules } = tested;
    if (attempt(() => tested.schema).error) return UNSUITED;
    const { value, input } = tested.draw({ careless: true });
    const { result, error } = attempt(() => someWayOut(random)(tested.schema, input, { rules }));
    if (error) return UNSUITED;
    const decoded = attempt(() => tested.schema.decode(result, { rules }));
    demand(
      !decoded.error,
      `the message can be decoded: ${decoded.error?.code}`,
      `${hex(result)}: ${decoded.error?.message}`,
    );
    tested.demandValue(decoded.result, value, 'the value comes back');
  },
  { share: 3 },
);

law('an encoded part that follows other rules is refused, or the message is sound', ({ random, subject }) => {
  const [rules, otherRules] = random.shuffle(['der', 'cer']);
  const { schema, draw } = subject({ rules });
  const { input } = draw({ rules: otherRules });
  const { result, error } = attempt(() => schema.encode(random.oneIn(2) ? input : schema.preencode(input), { rules }));
  if (error) return;
  const decoded = attempt(() => schema.decode(result, { rules }));
  demand(!decoded.error, `the message can be decoded under ${rules}`, `${hex(result)}: ${decoded.error?.message}`);
});

law(
  'the engines and the ways in agree on damaged input, under any limits',
  ({ random, subject, note }) => {
    const { type, schema, rules, draw, demandEngine } = subject();
    const { value, expected } = draw();
    const tree = treeOf(type, value, rules);
    const bytes = random.either(
      () => expected,
      () => withByteChanged(random, expected),
      () => someEncoding({ random, onSlip: () => {} }, withPartChanged(random, tree)),
    );
    const limits = random.pick([{}, {}, { maxDepth: random.below(5) }, { maxItems: random.below(8) }]);
    const options = { rules: random.pick([rules, 'ber', 'lenient']), ...limits };
    note('input', () => `${hex(bytes)} ${show(options)}`);

    function outcomeOf(wayIn, describeError) {
      const slips = [];
      const onSlip = options.rules === 'lenient' ? (slip) => slips.push(slip.message) : undefined;
      const { result, error } = attempt(() => wayIn(schema, bytes, { ...options, onSlip }));
      return error ? describeError(error) : `${textOf(type, valueOf(type, result))} ${slips}`;
    }
    const [generated, fallback] = onBothEngines(demandEngine, () => outcomeOf(WAYS_IN.decode, errorText));
    demandEqual(generated, fallback, 'the engines agree');
    const outcomes = Object.values(WAYS_IN).map((wayIn) => outcomeOf(wayIn, (error) => error.code));
    demand(new Set(outcomes).size === 1, 'the ways in agree', outcomes.join('\n'));
  },
  { share: 3 },
);

law(
  'looser rules take what stricter ones do, and what they take can be encoded',
  ({ random, subject, note }) => {
    const { type, schema, draw, demandValue } = subject({ rules: 'der' });
    const tree = treeOf(type, draw().value);
    let bytes;
    note('input', () => hex(bytes));
    const changed = () => someEncoding({ random }, withPartChanged(random, tree));
    for (bytes of [...times(3, changed), ...times(3, () => withByteChanged(random, someEncoding({ random }, tree)))]) {
      const [der, ber, lenient] = ['der', 'ber', 'lenient'].map((rules) =>
        attempt(() => someWayIn(random)(schema, bytes, { rules })),
      );
      for (const [strict, loose] of [
        [der, ber],
        [ber, lenient],
      ]) {
        if (strict.error) continue;
        // What BER takes for an addition, lenient rules may take for a field out of order.
        if (loose === lenient && hasPart(type, ({ kind, options }) => kind === 'sequence' && options.extensible))
          continue;
        demand(!loose.error, 'looser rules take it too', loose.error?.message);
        demandValue(loose.result, valueOf(type, strict.result), 'looser rules give the same value');
      }
      if (ber.error) continue;
      const again = attempt(() => schema.decode(schema.encode(ber.result, { rules: 'ber' }), { rules: 'ber' }));
      demand(!again.error, `what BER gave can be passed on: ${again.error?.code}`, again.error?.message);
      demandValue(again.result, valueOf(type, ber.result), 'it is passed on unchanged');
    }
  },
  { share: 2 },
);

const KEYS = [
  [{ kind: 'unsigned' }, Uint8Array.of(1, 0), '256'],
  [{ kind: 'relativeOid' }, '1.2', '1.2'],
  [{ kind: 'ia5String' }, '1.2', '1.2'],
  [{ kind: 'real' }, 256, '256'],
  [{ kind: 'containing', inner: { kind: 'integer' } }, 256, '256'],
];

law(
  'a key of an unusual type picks the listed type, or the schema is refused',
  ({ random, subject }) => {
    const [keyType, id, listedId] = random.pick(KEYS);
    const listed = subject({ rules: 'der', depth: 1 });
    const key = { name: 'id', type: random.pick([keyType, tagged(random, keyType), { kind: 'lazy', inner: keyType }]) };
    const structOf = (type) => ({ kind: 'sequence', fields: [key, { name: 'value', type }], options: {} });
    const { value } = listed.draw();
    const der = naiveEncode(structOf(listed.type), { id, value });
    const open = structOf({ kind: 'definedBy', key: 'id', cases: { [listedId]: listed.type } });
    const { result, error } = attempt(() => listed.declare(open).decode(der));
    if (error) demandEqual(error.code, 'INVALID_SCHEMA', 'the schema is what is refused');
    else listed.demandValue(result.value, value, 'the value is of the listed type');
  },
  { share: 0.2 },
);

law(
  'a Writer that is called as a Reader is gives the right bytes or refuses',
  ({ random }) => {
    const tag = randomTag(random);
    const writer = new Writer(32);
    const { result, error } = attempt(() => {
      writer.open(Tag[tag.tagClass](tag.number));
      writer.null();
      writer.close();
      return writer.finish();
    });
    if (!error)
      demandBytes(result, naiveEncode({ kind: 'explicit', tag, inner: { kind: 'null' } }, null), 'the tag is kept');
  },
  { share: 0.02 },
);
