import { t } from '../../lib/index.js';
import { errorOf } from '../support/helpers.js';

// Text of over 1 MiB takes another way than shorter text.

const TEXT = '\ufeffa😀é'.repeat(80_001);
const CODES = Array.from(TEXT, (character) => character.codePointAt(0));

function universalStringOf(codes) {
  const der = Buffer.alloc(5 + 4 * codes.length);
  der.set([0x1c, 0x83]);
  der.writeUIntBE(4 * codes.length, 2, 3);
  codes.forEach((code, index) => der.writeUInt32BE(code, 5 + 4 * index));
  return der;
}

test('a long UniversalString is read whole', () => {
  expect(t.universalString().decode(universalStringOf(CODES))).toBe(TEXT);
});

test('a surrogate at its end is refused', () => {
  expect(errorOf(() => t.universalString().decode(universalStringOf([...CODES, 0xd800]))).code).toBe('INVALID_VALUE');
});
