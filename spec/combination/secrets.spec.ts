import { t } from '../../lib/index.js';
import { naiveEncode } from '../support/naive-encoder.js';
import { inputOf, plainInput } from './support/inputs.js';
import { attempt, demand, demandBytes, demandStillSound, hex, law } from './support/law.js';
import { withPreencodedParts } from './support/preencoded.js';
import { times } from './support/random.js';
import { tagged } from './support/types.js';
import { someWayIn, someWayOut } from './support/ways.js';

// Wherever a secret lies in a message, and however the call ends, no other result has it in its buffer.

const struct = (kind, ...fields) => ({ kind, fields, options: {} });

/** Puts a type and its value inside another. */
function nested(random, { type, value }, mayBeDefault = true) {
  const field = { name: 'inner', type: tagged(random, type) };
  const sibling = { name: 'sibling', type: { kind: 'ia5String' } };
  const key = { name: 'id', type: { kind: 'integer' }, isKey: true };
  const open = { name: 'inner', type: { kind: 'definedBy', key: 'id', cases: { 1: type } } };
  return random.pick([
    { type: { kind: random.pick(['map', 'lazy', 'containing']), inner: type }, value },
    { type: { kind: random.pick(['sequenceOf', 'setOf']), element: type }, value: [value, value] },
    { type: struct('choice', field, sibling), value: { inner: value } },
    { type: struct(random.pick(['sequence', 'set']), sibling, field), value: { sibling: 'a', inner: value } },
    { type: struct('sequence', field, sibling), value: { inner: value, sibling: 'a' } },
    {
      type: struct('sequence', mayBeDefault ? { ...field, default: value } : field, sibling),
      value: { inner: value, sibling: 'a' },
    },
    { type: struct('sequence', key, open), value: { id: 1, inner: value } },
  ]);
}

function drawSecret(random) {
  const mark = hex(random.bytes(8));
  const text = mark + 'a'.repeat(random.pick([0, 0, 0, 1500, 40_000]));
  const [kind, value] = random.pick([
    ['octetString', new Uint8Array(Buffer.from(text))],
    ['utf8String', text],
  ]);
  let message = { type: { kind: 'secret', inner: { kind } }, value };
  times(random.below(4), () => (message = nested(random, message)));
  return { mark, ...message };
}

law(
  'a secret stays out of shared buffers',
  ({ random, subject, note }) => {
    const { mark, type, value } = drawSecret(random);
    const tested = subject({ type });
    const { schema, rules } = tested;
    const neighbours = [demandStillSound('a call before works')];
    const input = inputOf(type, value, withPreencodedParts(random, tested, note));

    // Fields are written from the last to the first, so these calls fail after the secret is written.
    const Failing = t.sequence({ first: t.boolean(), second: schema });
    const anyway = t.sequence({ first: t.boolean(), second: t.any() });
    random.either(
      () =>
        demandBytes(
          someWayOut(random)(schema, input, { rules }),
          naiveEncode(type, value, rules),
          'the bytes are right',
        ),
      () => attempt(() => someWayOut(random)(Failing, { first: 'wrong', second: input }, { rules })),
      () =>
        attempt(() => someWayOut(random)(anyway, { first: random.pick([true, 5]), second: schema.preencode(input) })),
      () => schema.decode(schema.encode(input, { rules }), { rules }),
    );
    neighbours.push(demandStillSound('a call after works'));
    for (const { buffer } of neighbours) demand(!Buffer.from(buffer).includes(mark), 'no other buffer has the secret');
  },
  { share: 2 },
);

law('a secret stays out of error messages', ({ random, subject }) => {
  const digits = String(1e8 + random.below(1e8));
  const [inner, wrong] = random.pick([
    [{ kind: 'integer' }, Number(`${digits}.5`)],
    [{ kind: 'range', inner: { kind: 'integer' }, intervals: [[0, 9]] }, Number(digits)],
    [{ kind: 'oid' }, `${digits}.x`],
    [{ kind: 'enumerated', names: { a: 0 } }, digits],
    [{ kind: 'namedBits', names: { a: 0 } }, [digits]],
    [{ kind: 'octetString' }, digits],
  ]);
  const wrap = (type) => ({ kind: 'secret', inner: type });
  const isOutermost = random.oneIn(2);
  let message = { type: isOutermost ? inner : wrap(inner), value: wrong };
  times(random.below(3), () => (message = nested(random, message, false)));
  const type = isOutermost ? wrap(message.type) : message.type;
  const tested = subject({ type });
  const { error } = attempt(() =>
    someWayOut(random)(tested.schema, plainInput(type, message.value), { rules: tested.rules }),
  );
  demand(error, 'it is refused');
  demand(!error.stack.includes(digits), 'the error does not show it', error.message);
});

law(
  'a secret stays out of the error if a map function throws with it',
  ({ random, note }) => {
    const secret = 1e8 + random.below(1e8);
    function refuse(value) {
      throw new Error(`cannot use ${value}`);
    }
    const mapped = (schema) => schema.map({ encode: refuse, decode: refuse });
    const declare = random.pick([
      () => mapped(t.integer()).secret(),
      () => mapped(t.integer().secret()),
      () => t.lazy(() => mapped(t.integer()).secret()),
    ]);
    const value = random.pick([t.null(), t.definedBy('id', { 1: t.null() })]);
    const schema = t[random.pick(['sequence', 'set'])]({ id: declare(), value: value.explicit(0) });
    note('the field', () => declare);
    const der = t
      .sequence({ id: t.integer(), value: t.null().explicit(0) })
      .encode({ id: secret, value: null })
      .slice();
    const asSet = Uint8Array.of(0x31, ...der.subarray(1));
    const calls = [
      () => someWayOut(random)(schema, { id: secret, value: null }),
      () => someWayIn(random)(schema, der),
      () => someWayIn(random)(schema, asSet),
    ];
    for (const { error } of calls.map(attempt)) {
      demand(error, 'it is refused');
      demand(!error.message.includes(secret), 'the error does not show it', error.message);
    }
  },
  { share: 0.2 },
);
