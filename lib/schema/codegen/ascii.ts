import { asciiReaders, type ReadAscii, readAsciiInLoop } from '../../reader/ascii.js';
import { commaList, joined, js, numberedName } from './code.js';
import { compile } from './compile.js';

// `fromCharCode` is over twice as fast with its arguments written out, so each length gets a function of its own.

function generate(length: number): ReadAscii {
  const codes = Array.from({ length }, (_, index) => numberedName('code', index));
  const reader = compile<ReadAscii>(js`function ${numberedName('readAscii', length)}(bytes, start) {
    ${codes.map((code, index) => js`const ${code} = bytes[start + ${index} | 0];`)}
    if ((${joined([js`0`, ...codes], js` | `)}) < 128) return String.fromCharCode(${commaList(codes)});
  }`);
  asciiReaders[length] = reader ?? readAsciiInLoop;
  return asciiReaders[length];
}

const generateAndRead: ReadAscii = (bytes, start, end) => generate(end - start)(bytes, start, end);

/** Has each length get its function when it is first met, or else `now`. */
export function generateAsciiReaders(now: boolean): void {
  asciiReaders.forEach((reader, length) => {
    if (reader !== readAsciiInLoop && reader !== generateAndRead) return;
    if (now) generate(length);
    else asciiReaders[length] = generateAndRead;
  });
}
