import { naiveEncode } from '../support/naive-encoder.js';
import { inputOf, plainInput } from './support/inputs.js';
import { attempt, demand, demandBytes, demandEqual, hex, law, UNSUITED } from './support/law.js';
import { neighbourOf } from './support/neighbours.js';
import { survivesPreencoding, withPreencodedParts } from './support/preencoded.js';
import { times } from './support/random.js';
import { hasPart, tagged } from './support/types.js';
import { someWayOut } from './support/ways.js';

// A pre-encoded value stands for its value: a field gives the same bytes for both, or the same refusal.

const sequenceOfFields = (...fields) => ({ kind: 'sequence', fields, options: {} });

law('one pre-encoded value serves many fields, under all rules', ({ random, subject }) => {
  const source = subject({ rules: 'der' });
  const { type, declare } = source;
  const { value, input } = source.draw({ rules: 'any' });
  const part = source.schema.preencode(input);
  const places = [
    [type, part, value],
    [tagged(random, type), part, value],
    [{ kind: 'containing', inner: type }, part, value],
    [{ kind: 'setOf', element: type }, [part, input, part], [value, value, value]],
    [sequenceOfFields({ name: 'a', type: tagged(random, type), optional: true }), { a: part }, { a: value }],
    [sequenceOfFields({ name: 'a', type: tagged(random, type), default: value }), { a: part }, { a: value }],
  ];
  for (const [place, placeInput, placeValue] of times(8, () => random.pick(places))) {
    const rules = random.pick(['der', 'ber', 'cer']);
    if (!survivesPreencoding(type, value, rules)) continue;
    const bytes = someWayOut(random)(declare(place), placeInput, { rules });
    demandBytes(bytes, naiveEncode(place, placeValue, rules), `the bytes in a ${place.kind} under ${rules} are right`);
  }
});

law('an ANY takes the whole encoding of a pre-encoded value', ({ random, subject }) => {
  const { schema, draw, declare } = subject({ rules: 'der', depth: random.below(2) });
  const { input, expected } = draw();
  const place = tagged(random, { kind: 'any' });
  demandBytes(declare(place).encode(schema.preencode(input)), naiveEncode(place, expected), 'the bytes are right');
});

law(
  'a field of a like type gives the bytes of the value, or refuses',
  ({ random, subject }) => {
    const source = subject({ rules: 'der' });
    const field = subject({ rules: random.pick(['der', 'cer']), type: neighbourOf(random, source.type) });
    const { rules } = field;
    const drawn = source.draw({ rules: 'any' });
    if (hasPart(source.type, ({ kind }) => ['any', 'encoded', 'definedBy'].includes(kind))) return UNSUITED;

    // The value that the pre-encoded bytes hold has the defaults of its own type.
    const output = source.schema.decode(drawn.expected);
    const plain = attempt(() => field.schema.encode(output, { rules }));
    if (plain.error) return UNSUITED;
    const part = source.schema.preencode(drawn.input);
    const outcomes = times(2, () => attempt(() => field.schema.encode(part, { rules })));
    demandEqual(outcomes[1].error?.code, outcomes[0].error?.code, 'the second use ends as the first');
    for (const { result, error } of outcomes)
      if (!error) demandBytes(result, plain.result, 'the bytes are of the value');
  },
  { share: 2 },
);

law(
  'a pre-encoded value of any other type leads to a sound message or to an error',
  ({ random, subject }) => {
    const source = subject({ rules: 'der', depth: random.below(2) });
    const { schema, rules } = subject({ depth: random.below(2) });
    const part = source.schema.preencode(source.draw({ rules: 'any' }).input);
    const { result, error } = attempt(() => schema.encode(part, { rules }));
    if (error) return;
    const decoded = attempt(() => schema.decode(result, { rules }));
    demand(!decoded.error, 'the message can be decoded', `${hex(result)}: ${decoded.error?.message}`);
  },
  { share: 2 },
);

law('a pre-encoded value follows the key of an open type', ({ random, subject }) => {
  const source = subject({ rules: 'der', depth: 1 });
  const cases = { 1: source.type, 2: tagged(random, source.type), 3: { kind: 'containing', inner: source.type } };
  const open = { kind: 'definedBy', key: 'id', cases };
  const wrapped = random.pick([
    open,
    tagged(random, open),
    { kind: 'lazy', inner: open },
    { kind: 'secret', inner: open },
  ]);
  const type = sequenceOfFields(
    { name: 'id', type: { kind: 'integer' }, isKey: true },
    { name: 'value', type: wrapped },
  );
  const { value, input } = source.draw();
  const part = source.schema.preencode(input);
  for (const id of times(4, () => 1 + random.below(3))) {
    demandBytes(
      source.declare(type).encode({ id, value: part }),
      naiveEncode(type, { id, value }),
      'the bytes are right',
    );
  }
});

law('maxDepth counts the same for a value and for its pre-encoded parts, at each use', ({ random, subject, note }) => {
  const tested = subject();
  const { type, schema, rules } = tested;
  const { value } = tested.draw({ rules: 'any' });
  const input = inputOf(type, value, withPreencodedParts(random, tested, note));
  for (const maxDepth of [256, random.below(3), random.below(6)]) {
    const [plain, mixed] = [plainInput(type, value), input].map((each) =>
      attempt(() => schema.encode(each, { rules, maxDepth })),
    );
    demandEqual(mixed.error?.code, plain.error?.code, 'the outcome is the same');
  }
});
