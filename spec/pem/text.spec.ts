import { fromHex } from '../../lib/support/bytes.js';
import { decodeText, PIECE_LENGTH, readText } from '../../lib/support/text.js';
import { errorOf } from '../support/helpers.js';

test.each([
  ['\r\n', '\n'],
  ['\r\r\n', '\n'],
  ['\r\r', '\n\n'],
])('the line end %j is read the same wherever a piece ends', (lineEnd, expected) => {
  for (let before = 0; before < 4; before++) {
    const line = 'a'.repeat(PIECE_LENGTH - before);
    expect(readText(`${line}${lineEnd}b\r`).slice(line.length)).toBe(`${expected}b\n`);
  }
});

test('decodeText keeps the line ends', () => expect(decodeText(Buffer.from('\ufeffa\r\nb\r'))).toBe('a\r\nb\r'));

test('long hex is counted across its pieces', () => {
  const text = 'a:'.repeat(PIECE_LENGTH + 1);
  expect(errorOf(() => fromHex(text)).message).toBe(`odd number of hex digits (${PIECE_LENGTH + 1})`);
  expect(Buffer.alloc(PIECE_LENGTH / 2 + 1, 0xaa).equals(fromHex(`0xa${text}`))).toBe(true);
});
