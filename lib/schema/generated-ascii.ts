import { type ReadAscii, SHORT_LENGTH } from '../reader/ascii.js';
import { Program } from './program.js';

// `fromCharCode` is over twice as fast with its arguments written out, so each length gets a function of its own.

const readers: ReadAscii[] = [];

function generate(length: number): ReadAscii {
  const program = new Program();
  const codes = Array.from({ length }, () => program.local());
  const loads = codes.map((code, index) => `|(${code}=bytes[start+${index}|0])`);
  return program.compile('bytes,start', `if((0${loads.join('')})<128)return String.fromCharCode(${codes.join()})`);
}

export const generatedAscii: ReadAscii = (bytes, start, end) =>
  end - start > SHORT_LENGTH ? undefined : (readers[end - start] ??= generate(end - start))(bytes, start, end);
