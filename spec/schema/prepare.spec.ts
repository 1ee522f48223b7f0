import { t } from '../../lib/index.js';
import { bytes, errorOf, hex } from '../support/helpers.js';

// spec/package/generation.spec.ts tests when code is made, and what happens where that fails.

const optionals = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, tag) => [`f${tag}`, t.null().implicit(tag).optional()]));

test('prepare() names the engine of this project, each time', () => {
  const Tree = t.sequence({ children: t.sequenceOf(t.lazy(() => Tree)) });
  for (const options of [undefined, {}, { rules: 'ber' }, { rules: 'lenient' }, { unknownKeys: 'refuse' }]) {
    expect(Tree.prepare(options)).toBe(globalThis.ENGINE);
  }
  expect(['generated', 'fallback']).toContain(globalThis.ENGINE);
  expect(hex(Tree.encode({ children: [{ children: [] }] }))).toBe('3006300430023000');
});

test('it says so if any part is left to the fallback', () => {
  const Wide = t.sequence(optionals(300));
  expect(Wide.prepare()).toBe('fallback');
  expect(t.sequence({ id: t.integer(), value: t.definedBy('id', { 1: Wide }) }).prepare()).toBe('fallback');
  expect(t.sequence(optionals(2)).prepare({ rules: 'cer' })).toBe('fallback');
  expect(Wide.decode(bytes('30028100'))).toEqual({ f1: null });
});

test('it calls no map function', () => {
  const convert = jest.fn();
  t.sequence({ id: t.integer().map({ encode: convert, decode: convert }) }).prepare();
  expect(convert).not.toHaveBeenCalled();
});

test('it finds a fault in a part that is declared later, and bad options', () => {
  const Broken = t.sequence({ part: t.lazy(() => t.choice({ a: t.null(), b: t.null() })).optional() });
  expect(errorOf(() => Broken.prepare()).code).toBe('INVALID_SCHEMA');
  for (const options of [{ rules: 'per' }, { rule: 'ber' }, { unknownKeys: 'keep' }]) {
    expect(errorOf(() => t.null().prepare(options)).code).toBe('INVALID_ARGUMENT');
  }
});
