import { runModule } from '../support/helpers.js';

const HELPERS = `
  import { decodePem, encodePem, readAllDer, readDer } from 'redder/pem';
  const MiB = 2 ** 20;
  const repeat = (text, count) => Buffer.alloc(text.length * count, text);
  const inBlock = (body) => Buffer.concat([Buffer.from('-----BEGIN A-----\\n'), body, Buffer.from('-----END A-----\\n')]);
  const BLOCK = '-----BEGIN CERTIFICATE-----\\nMAMCAQU=\\n-----END CERTIFICATE-----\\n';`;

/** The length of what `call` gives in a process with a heap of `megabytes`, or the code of its error. */
function outcomeOf(call, megabytes) {
  const source = `${HELPERS} try { console.log((${call}).length); } catch (error) { console.log(error.code); }`;
  return runModule(source, [`--max-old-space-size=${megabytes}`]);
}

// A heap much smaller than the text shows that none of it grows with the text.
test.each([
  ['hex with colons', `readDer(repeat('ab:', 3 * MiB))`, 3 * 2 ** 20],
  ['hex with CRLF', `readDer(repeat('ab\\r\\n', 4 * MiB))`, 4 * 2 ** 20],
  ['base64 with spaces', `readDer(repeat('Q U J D ', 2 * MiB))`, 6 * 2 ** 20],
  ['PEM with literal \\n', `readDer(inBlock(repeat('QUJD\\\\n', 3 * MiB)))`, 9 * 2 ** 20],
  ['PEM with nothing but CRs', `readDer(inBlock(repeat('\\r', 4 * MiB)))`, 0],
  ['a long block', `readDer(inBlock(repeat('QUJD', 8 * MiB)))`, 24 * 2 ** 20],
  ['many blocks', `readDer(repeat(BLOCK, 2e5))`, 5],
  ['binary records', `readDer(repeat('\\x05\\x00', 32 * MiB))`, 64 * 2 ** 20],
  ['hex past the limit', `readDer(repeat('30', 128 * MiB + 1))`, 'TOO_LARGE'],
  ['binary records past the limit of text', `readDer(repeat('\\x05\\x00', 128 * MiB + 1))`, 2 ** 28 + 2],
  ['content to put in PEM', `encodePem('A', new Uint8Array(24 * MiB))`, 32.5 * 2 ** 20 + 34],
])('%s takes less than 16 MB of heap', (_, call, expected) => expect(outcomeOf(call, 16)).toBe(String(expected)));

test.each([
  [`decodePem(repeat(BLOCK, 1e6))`, '1000000'],
  [`readAllDer(repeat(BLOCK, 1e6 + 1))`, 'TOO_LARGE'],
])('%s fits a heap of 256 MB', (call, expected) => expect(outcomeOf(call, 256)).toBe(expected));
