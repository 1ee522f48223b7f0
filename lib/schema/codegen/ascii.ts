import { readAscii, type ReadAscii, SHORT_LENGTH } from '../../reader/ascii.js';
import { tryToGenerate } from '../settings.js';
import { joined, js, numberedName } from './code.js';
import { compile } from './function.js';

// `fromCharCode` is over twice as fast with its arguments written out, so each length gets a function of its own.

const readers: ReadAscii[] = [];

function generate(length: number): ReadAscii {
  const codes = Array.from({ length }, (_, index) => numberedName('code', index));
  return compile(js`function ${numberedName('readAscii', length)}(bytes, start) {
    ${codes.map((code, index) => js`const ${code} = bytes[start + ${index} | 0];`)}
    if ((${joined([js`0`, ...codes], js` | `)}) < 128) return String.fromCharCode(${joined(codes, js`, `)});
  }`);
}

function readerFor(length: number): ReadAscii {
  return (readers[length] = tryToGenerate(() => generate(length)) ?? readAscii);
}

export const generatedAscii: ReadAscii = (bytes, start, end) =>
  end - start > SHORT_LENGTH ? undefined : (readers[end - start] ?? readerFor(end - start))(bytes, start, end);
