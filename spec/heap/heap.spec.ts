import { READ_OR_REFUSED, runCapped } from './capped.js';

// Under a heap of 256 MB. spec/interop/heap.spec.ts has many more inputs, and looks for the worst size of each.

test.each([
  'decode of empty OCTET STRINGs',
  'decodeWithSource of SEQUENCEs of 60 absent fields',
  'fromJson of empty objects',
  'compileModules of small types',
  'compileModules of a union of values',
  'parsePolicy of short commands',
  'readDer of hex with colons',
  'readDer of small PEM blocks',
])('%s is read or refused', (way) => expect(runCapped('read-way.js', way)).toMatch(READ_OR_REFUSED));

test.each([
  ['sets of eight named bits', 70_000],
  ['records of ten absent DEFAULTs', 60_000],
  ['OIDs of 50 bytes', 120_000],
])('%s are decoded by default, %d of them', (shape, count) => {
  expect(runCapped('decode-shape.js', 'redder', shape, count)).toBe(String(count));
});
