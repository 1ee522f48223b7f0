import fc from 'fast-check';
import { innerTypeOf } from '../../lib/dump/inner-types.js';
import { recognise } from '../../lib/dump/recognise.js';
import { dump } from '../../lib/index.js';
import { schemaOf, typesWithValues } from '../support/arbitraries.js';
import { certified } from '../support/authority.js';
import { fuzz, mutateBytes } from '../support/fuzzing.js';
import { hex } from '../support/helpers.js';

const samples = fc.sample(typesWithValues, { seed: 2, numRuns: 500 }).map(({ type, value }) => {
  const schema = schemaOf(type);
  return { schema, der: schema.encode(value) };
});
const { key, certificate } = certified('CN=Leaf', { dnsNames: ['a.example'] });
const files = [certificate, key.export({ format: 'der', type: 'pkcs8' })];

/** Checks what the page relies on: lines come in the order of the bytes, each inside the one before or beside it. */
function checkedLines(input, options) {
  const lines = [];
  dump(input, { ...options, onLine: (line) => lines.push(line) });
  let previous = { start: 0, depth: -1 };
  for (const line of lines) {
    const start = line.kind === 'fault' ? line.contentStart : line.start;
    const isInOrder = start >= previous.start && line.depth <= previous.depth + 1;
    const isInside = start <= line.contentStart && line.contentStart <= line.end && line.end <= input.length;
    const isClean = !/\p{C}/u.test(line.name + line.type + line.value);
    if (!isInOrder || !isInside || !isClean) throw new Error(`${JSON.stringify(line)} for ${hex(input)}`);
    previous = line;
  }
  return lines;
}

const fits = (lines) => lines.every(({ kind }) => kind === 'value' || kind === 'bytes');

test('what a schema has encoded fits it', () => {
  for (const { schema, der } of samples) expect(dump(der, { schema })).not.toMatch(/^ *\d+ +! |^stopped/m);
});

fuzz('dump with a schema', (random) => {
  const { schema, der } = random.pick(samples);
  return fits(checkedLines(mutateBytes(random, der), { schema, hints: random.pick([undefined, {}]) }));
});

fuzz('dump of a file that is recognised', (random) => {
  const input = mutateBytes(random, random.pick(files));
  return fits(checkedLines(input, { schema: recognise(input)?.schema, hints: { typeOf: innerTypeOf } }));
});
