import { t } from '../../lib/index.js';
import { bytes, errorOf } from '../support/helpers.js';
import { contentsOf } from '../support/naive-contents.js';

// The text of short OIDs is cached. Whatever the cache holds, an OID reads as its bytes say.

const Oid = t.oid();

function isReadRight(text) {
  const contents = contentsOf({ kind: 'oid' }, text);
  return Oid.decode(Uint8Array.of(6, contents.length, ...contents)) === text;
}

test('OIDs that differ in one octet, or only in their length, stay apart', () => {
  const texts = [];
  for (let length = 1; length <= 34; length++) {
    const zeros = Array(length + 1).fill(0);
    texts.push(zeros.join('.'));
    for (let arc = 1; arc <= length; arc++) texts.push(zeros.with(arc, 1).join('.'));
  }
  expect([...texts, ...texts].filter((text) => !isReadRight(text))).toEqual([]);
});

test('a bad OID is refused again, and a changed buffer is read again', () => {
  for (const input of ['06032a8001', '06022a81', '06032a8001', '06022a81']) {
    expect(errorOf(() => Oid.decode(bytes(input))).code).toBe('MALFORMED');
  }
  const buffer = bytes('06022a03');
  expect(Oid.decode(buffer)).toBe('1.2.3');
  expect(Oid.decode(buffer.fill(4, 3))).toBe('1.2.4');
  expect(t.relativeOid().decode(bytes('0d022a04'))).toBe('42.4');
});

test('OIDs are right while the cache grows, fills, rests and wakes', () => {
  const der = bytes('06052b06000000');
  const wrong = [];
  function read(number) {
    const arcs = [number >> 14, (number >> 7) & 127, number & 127];
    der.set(arcs, 4);
    if (Oid.decode(der) !== `1.3.6.${arcs.join('.')}`) wrong.push(number);
  }
  for (let number = 0; number < 100_000; number++) read(number);
  for (let round = 0; round < 60_000; round++) read(round % 500);
  expect(wrong).toEqual([]);
});

test.each([0, 127, 128, 16_383, 2 ** 28 - 1, 2 ** 28])('any number of the arc %d is read as it was written', (arc) => {
  const wrong = [];
  for (let count = 1; count <= 140; count++) {
    const arcs = Array(count).fill(arc).join('.');
    for (const [kind, tag, text] of [
      ['oid', 0x06, `2.47.${arcs}`],
      ['relativeOid', 0x0d, arcs],
    ]) {
      const contents = contentsOf({ kind }, text);
      const { length } = contents;
      const header = length < 128 ? [tag, length] : [tag, 0x82, length >> 8, length & 0xff];
      if (t[kind]().decode(Uint8Array.of(...header, ...contents), { rules: 'ber' }) !== text) wrong.push(text);
    }
  }
  expect(wrong).toEqual([]);
});

test.each(['0d028001', '0d03018001', '0d020181', '0d00'])('the RELATIVE-OID %s is refused', (input) => {
  expect(errorOf(() => t.relativeOid().decode(bytes(input))).code).toBe('MALFORMED');
});
