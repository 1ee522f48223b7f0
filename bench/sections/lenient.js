// Lenient rules against BER, on input with no slip, for every kind of type.
import assert from 'node:assert/strict';
import { forManyCases } from '../harness/measure.js';
import { runPairs } from '../harness/pairs.js';
import { valuesOf } from '../harness/versus.js';
import { CHECKED_VALUES, plain } from '../jobs/values.js';

const BER = { rules: 'ber' };
const LENIENT = { rules: 'lenient' };

export async function run(timing) {
  // Two copies, so that each schema meets one set of rules.
  const { typeRows } = await import('../jobs/types.js?lenient');
  const { typeRows: strictRows } = await import('../jobs/types.js?ber');
  const pairs = typeRows.flatMap((job, index) => {
    if (!job.read) return [];
    const { title, schema } = job;
    const strictSchema = strictRows[index].schema;
    const inputs = valuesOf(job).map((value) => Buffer.from(schema.encode(value)));
    const ours = (ber) => schema.decode(ber, LENIENT);
    const theirs = (ber) => strictSchema.decode(ber, BER);
    for (const ber of inputs.slice(0, CHECKED_VALUES)) assert.deepEqual(plain(ours(ber)), plain(theirs(ber)), title);
    return [{ title, against: 'BER', inputs, ours, theirs, target: 0.8 }];
  });
  return runPairs('decode under lenient rules', pairs, forManyCases(timing));
}
