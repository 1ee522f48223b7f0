import * as redder from '../../lib/index.js';
import { compileModules, toJson, toJsonLines } from '../../lib/notation/index.js';
import { loadTypeScript } from '../support/typescript.js';
import { attempt, demand, demandBytes, law, subjectOf, UNSUITED } from './support/law.js';
import { moduleText } from './support/module-text.js';
import { moduleTypeOf } from './support/module-types.js';
import { times } from './support/random.js';
import { show } from './support/schemas.js';
import { randomType } from './support/types.js';
import { someWayIn, someWayOut } from './support/ways.js';
import { wrongInput } from './support/wrong-values.js';

// A compiled module, its TypeScript and its JSON give the bytes of the naive encoder.

function compiledSubject({ random, note }) {
  const tagging = random.pick(['EXPLICIT', 'IMPLICIT', 'AUTOMATIC']);
  const type = moduleTypeOf(random, randomType({ random, depth: 1 + random.below(3) }), tagging);
  const { text, as } = moduleText(random, type, tagging);
  const rules = random.pick(['der', 'der', 'ber', 'cer']);
  note(`module, under ${rules}`, () => `${text}as ${show(as)}`);
  const onDraw = (value) => note('value', () => show(value));
  return { ...subjectOf(random, type, rules, { onDraw }), compiled: compileModules(text, { as }) };
}

function demandSameAsNaive(random, { rules, draw, demandValue }, schema) {
  const { value, input, expected } = draw();
  demandBytes(someWayOut(random)(schema, input, { rules }), expected, 'the bytes are right');
  demandValue(someWayIn(random)(schema, expected, { rules }), value, 'the value is right');
}

law(
  'a compiled type encodes and decodes as its text says',
  (round) => {
    const subject = compiledSubject(round);
    times(2, () => demandSameAsNaive(round.random, subject, subject.compiled.types.Root));
  },
  { share: 2 },
);

law('a compiled type refuses what its text rules out', (round) => {
  const { type, compiled, draw, schema } = compiledSubject(round);
  const wrong = wrongInput(round.random, type, draw({ rules: 'any' }).value);
  round.note('wrong value', () => show(wrong));
  if (!attempt(() => schema.encode(wrong)).error) return UNSUITED;
  demand(attempt(() => compiled.types.Root.encode(wrong)).error, 'it is refused');
});

law('JSON loses nothing', (round) => {
  const { rules, draw, compiled } = compiledSubject(round);
  const { Root } = compiled.types;
  const messages = times(2, () => draw());
  const outputs = messages.map(({ expected }) => Root.decode(expected, { rules }));
  const back = [compiled.fromJson('Root', toJson(outputs[0])), compiled.fromJsonLines('Root', toJsonLines(outputs))[1]];
  back.forEach((input, index) => {
    // Under BER, a DEFAULT comes back with the items of a SET OF in another order.
    const expected = rules === 'ber' ? Root.encode(outputs[index], { rules }) : messages[index].expected;
    demandBytes(Root.encode(input, { rules }), expected, 'the bytes come back');
  });
});

law(
  'the generated TypeScript declares the same type',
  (round) => {
    const subject = compiledSubject(round);
    const declared = loadTypeScript(subject.compiled.toTypeScript(), redder);
    demandSameAsNaive(round.random, subject, declared.Root);
  },
  { share: 0.3 },
);
