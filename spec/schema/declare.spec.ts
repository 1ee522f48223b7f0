import { t } from '../../lib/index.js';
import { errorOf, hex } from '../support/helpers.js';

test.each([
  ['an optional field with the tag of the next', () => t.sequence({ a: t.integer().optional(), b: t.bigint() })],
  ['a field after an optional ANY', () => t.sequence({ a: t.any().optional(), b: t.null() })],
  ['an ANY after an optional field', () => t.sequence({ a: t.null().optional(), b: t.any() })],
  ['a tag twice in a SET', () => t.set({ a: t.null(), b: t.null() })],
  ['a tag twice through a nested CHOICE', () => t.choice({ a: t.null(), b: t.choice({ c: t.null() }) })],
  ['IMPLICIT on a CHOICE', () => t.choice({ a: t.null() }).implicit(0)],
  ['IMPLICIT on an ANY', () => t.any().implicit(0)],
  ['a name that JavaScript would reorder', () => t.sequence({ b: t.null(), 1: t.null() })],
  ['__proto__ as a prototype', () => t.sequence({ __proto__: t.null() })],
  ['an empty CHOICE', () => t.choice({})],
  ['an optional alternative', () => t.choice({ a: t.null().optional() })],
  ['an optional item', () => t.sequenceOf(t.null().optional())],
  ['a type that was not called', () => t.sequence({ a: t.integer })],
  ['a default of the wrong type', () => t.sequence({ a: t.integer().default('1') })],
  ['two names for one number', () => t.enumerated({ a: 1, b: 1 })],
  ['a negative bit', () => t.namedBits({ a: -1 })],
  ['a size on a BOOLEAN', () => t.boolean().size(1)],
  ['a range the wrong way round', () => t.integer().range(2, 1)],
  ['a map after a default', () => t.integer().default(1).map({ encode: Number, decode: Number })],
  ['half a map', () => t.integer().map({ encode: Number })],
  ['lazy without a function', () => t.lazy(t.null())],
])('%s is refused when it is declared', (_, declare) => expect(errorOf(declare).code).toBe('INVALID_SCHEMA'));

test('what lazy hides is refused at first use, even in a part that is not used', () => {
  const Itself = t.lazy(() => Itself);
  const Endless = t.choice({ again: t.lazy(() => Endless) });
  const Retagged = t.lazy(() => Retagged).implicit(0);
  const Clash = t.choice({ a: t.null(), b: t.lazy(() => t.null()) });
  const Resized = t
    .lazy(() => Resized)
    .explicit(0)
    .size(1);
  const builtAnew = () => t.sequence({ next: t.lazy(builtAnew).optional() });
  const untagged = t.lazy(() => t.any()).implicit(0);
  for (const bad of [Itself, Itself.implicit(0), Endless, Retagged, Resized, Clash, builtAnew(), untagged]) {
    expect(errorOf(() => t.sequenceOf(bad).encode([])).code).toBe('INVALID_SCHEMA');
  }
});

test('a type may retag itself inside its own lazy function', () => {
  const Chain = t.lazy(() => t.sequence({ next: Chain.implicit(0).optional() }));
  expect(hex(Chain.implicit(1).encode({ next: { next: {} } }))).toBe('a104a002a000');
});

test('an unknown tag class is refused', () => {
  expect(errorOf(() => t.null().explicit(0, 'universal')).code).toBe('INVALID_ARGUMENT');
});

test('modifiers leave their schema as it was, and tags may follow optional', () => {
  const base = t.integer();
  const schema = t.sequence({ a: base.optional().implicit(0), b: base.default(1).explicit(1), c: base });
  expect(hex(schema.encode({ b: 1, c: 5 }))).toBe('3003020105');
});

test('a CHOICE may have thousands of alternatives', () => {
  const Wide = t.choice(
    Object.fromEntries(Array.from({ length: 12_000 }, (_, tag) => [`a${tag}`, t.null().implicit(tag)])),
  );
  expect(Wide.decode(Uint8Array.of(0x9f, 0xce, 0x10, 0))).toEqual({ a10000: null });
});
