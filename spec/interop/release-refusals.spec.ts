import { join } from 'node:path';
import * as redder from '../../lib/index.js';
import { demandEqual, hex, law } from '../combination/support/law.js';
import { textOf, valueOf } from '../combination/support/outputs.js';
import { times } from '../combination/support/random.js';
import { declarer, show } from '../combination/support/schemas.js';
import { hasPart } from '../combination/support/types.js';
import { someEncoding, withByteChanged, withPartChanged } from '../combination/support/variations.js';
import { wrongInput } from '../combination/support/wrong-values.js';
import { serialize, treeOf } from '../support/naive-encoder.js';
import { checkOutRelease } from '../support/releases.js';

// Programs branch on the code of an error, and show its path and offset. So damaged input ends as it did with 0.2.0.

const release = checkOutRelease('0.2.0');
const released = () => jest.requireActual(join(release, 'dist/cjs/index.js'));

const placeOf = ({ code, path, offset }) => `${code} in "${path}" at ${offset}`;

/** The text that `action` gives, or the place of its error. */
function outcomeOf(action) {
  try {
    return { text: action() };
  } catch (error) {
    if (!(error instanceof redder.Asn1Error)) throw error;
    return { text: placeOf(error), error };
  }
}

/** What 0.2.0 got wrong, or lacked, by the reason that either side gives. */
const CHANGED =
  /padded tag number|empty or unfinished OID|have the same tag|expected an object of fields, got (Map|Set|Date|Promise)/;

function demandSame(before, now, hasOpenType = false) {
  // An open type is read where it stands, and not after its neighbours, so another of several faults may be met first.
  if (hasOpenType && before.error && now.error) return;
  if ([before, now].some(({ error }) => error && CHANGED.test(error.reason))) return;
  const reasons = [before, now].map(({ error }) => error?.reason.slice(0, 32) ?? 'taken');
  demandEqual(now.text, before.text, reasons.join(' | '));
}

for (const rules of ['der', 'ber', 'lenient']) {
  law(
    `damaged input has the same value, slips or error under ${rules} rules`,
    ({ random, subject, note }) => {
      const { type, schema, draw } = subject({ rules: 'der', released: true });
      const old = declarer({ builder: released().t })(type);
      const tree = treeOf(type, draw().value);
      const encode = (node) => (rules === 'der' ? serialize(node) : someEncoding({ random, onSlip() {} }, node));
      const damaged = () =>
        random.either(
          () => withByteChanged(random, encode(tree)),
          () => withByteChanged(random, encode(tree)),
          () => encode(withPartChanged(random, tree)),
          () => encode(tree).subarray(0, random.below(12)),
          () => Buffer.concat([encode(tree), random.bytes(1)]),
        );
      let input = [];
      note('input', () => hex(input));
      function decodeWith(each) {
        const slips = [];
        const output = each.decode(input, { rules, onSlip: (slip) => slips.push(placeOf(slip)) });
        return `${textOf(type, valueOf(type, output))} ${slips}`;
      }
      const hasOpenType = hasPart(type, ({ kind }) => kind === 'definedBy');
      for (input of times(10, damaged)) {
        demandSame(...[old, schema].map((each) => outcomeOf(() => decodeWith(each))), hasOpenType);
      }
    },
    { share: 5 },
  );
}

law(
  'a wrong value has the same error',
  ({ random, subject, note }) => {
    const { type, schema, rules, draw } = subject({ released: true });
    const old = declarer({ builder: released().t })(type);
    const wrong = wrongInput(random, type, draw().value);
    note('wrong value', () => show(wrong));
    demandSame(...[old, schema].map((each) => outcomeOf(() => hex(each.encode(wrong, { rules })))));
  },
  { share: 10 },
);
