import fc from 'fast-check';
import { configure, t } from '../../lib/index.js';
import { schemaOf, typesWithValues } from '../support/arbitraries.js';
import { errorOf, runModule } from '../support/helpers.js';

function onBothPaths(action) {
  return [false, true].map((codeGeneration) => {
    configure({ codeGeneration });
    try {
      return { result: action() };
    } catch ({ name, code, message, path, offset }) {
      return { name, code, message, path, offset };
    }
  });
}

/** A copy of `value` in which the part that `steps` lead to is replaced. */
function spoil(value, [step, ...steps], replacement) {
  const isContainer = Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  const keys = isContainer ? Object.keys(value) : [];
  if (step === undefined || keys.length === 0) return replacement;
  const key = keys[step % keys.length];
  return Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: spoil(value[key], steps, replacement) });
}

test('generated code and the fallback give the same results and errors', () => {
  const replacements = fc.constantFrom(undefined, null, 1.5, 'é', {}, [], new Date(NaN), Uint8Array.of(0));
  const property = fc.property(
    typesWithValues,
    fc.array(fc.nat()),
    replacements,
    fc.nat(),
    fc.nat(255),
    fc.nat(6),
    ({ type, value }, steps, replacement, position, byte, maxDepth) => {
      const schema = schemaOf(type);
      const mutated = schema.encode(value).slice();
      mutated[position % Math.min(mutated.length, 40)] = byte;
      const actions = [
        () => schema.encode(spoil(value, steps, replacement), { maxDepth }),
        () => schema.decode(mutated, { maxDepth }),
        () => schema.decode(mutated, { rules: 'ber' }),
      ];
      for (const action of actions) {
        const [fallback, generated] = onBothPaths(action);
        expect(generated).toEqual(fallback);
        expect([undefined, 'Asn1Error']).toContain(generated.name);
      }
    },
  );
  fc.assert(property, { seed: 680, numRuns: 2000 });
});

test('the switch takes a boolean', () => {
  expect(errorOf(() => configure({ codeGeneration: 'no' })).code).toBe('WRONG_TYPE');
  configure({});
  expect([...t.null().encode(null)]).toEqual([5, 0]);
});

const countingFunctionCalls = (setUp) => `
  import { configure, t } from 'redder';
  let calls = 0;
  globalThis.Function = new Proxy(Function, { construct: (target, args) => (calls++, new target(...args)) });
  ${setUp};
  const schema = t.sequence({ n: t.integer() });
  for (let n = 0; n < 100; n++) schema.decode(schema.encode({ n }));
  console.log(schema.decode(schema.encode({ n: 5 })).n, calls > 1 ? 'several' : calls);`;

test('code is generated for a schema in steady use, and the switch does not even try', () => {
  expect(runModule(countingFunctionCalls(''))).toBe('5 several');
  expect(runModule(countingFunctionCalls('configure({ codeGeneration: false })'))).toBe('5 0');
});

test('where code generation is forbidden, it is tried once', () => {
  expect(runModule(countingFunctionCalls(''), ['--disallow-code-generation-from-strings'])).toBe('5 1');
});

test('where a slab cannot be kept from transfer, results share nothing', () => {
  const source = `
    delete process.getBuiltinModule;
    const { t } = await import('redder');
    const der = t.integer().encode(5);
    console.log(der.join(), der.buffer.byteLength);`;
  expect(runModule(source)).toBe('2,1,5 3');
});

test('the ESM and CommonJS copies work together', () => {
  const source = `
    import { createRequire } from 'node:module';
    import * as esm from 'redder';
    const cjs = createRequire(process.cwd() + '/')('redder');
    const schema = esm.t.sequence({ a: cjs.t.integer().implicit(0), b: cjs.t.sequence({ c: esm.t.oid() }) });
    const w = new cjs.Writer(32);
    schema.write(w, { a: cjs.t.integer().preencode(5), b: { c: '1.2' } });
    let error;
    try { schema.encode({ a: 'x', b: { c: '1.2' } }); } catch (thrown) { error = thrown; }
    console.log(esm.t !== cjs.t, Buffer.from(w.finish()).toString('hex'), schema.decode(w.finish()).a,
      error.path, error instanceof cjs.Asn1Error, error instanceof esm.Asn1Error);`;
  expect(runModule(source)).toBe('true 3008800105300306012a 5 a true true');
});
