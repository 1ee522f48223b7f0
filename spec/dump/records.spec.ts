import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { run } from '../../lib/cli/run.js';
import { dump } from '../../lib/index.js';
import { encodePem } from '../../lib/pem/index.js';
import { commandIn } from '../support/command.js';
import { bytes, ROOT } from '../support/helpers.js';
import { workshop } from '../support/programs.js';

const { folder, read, write } = workshop();
const redder = commandIn(folder);
write({ 'call.asn': 'M DEFINITIONS ::= BEGIN Call ::= SEQUENCE { n INTEGER, note OCTET STRING OPTIONAL } END' });
const CALL = '-m @call.asn -t Call';
const HEADERS = '--offset 3 --record-header 2';
const FILE = 'aabbcc 0005 3003020101 0007 30800201020000';

/** Runs the command on an input that comes in chunks of one length. */
async function inChunks(line, input, length) {
  const chunks = Array.from({ length: Math.ceil(input.length / length) }, (_, at) =>
    Buffer.from(input.subarray(at * length, (at + 1) * length)),
  );
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  const texts = Promise.all([text(stdout), text(stderr)]);
  await run(line.replace('@', `${folder}/`).split(' '), { stdin: Readable.from(chunks), stdout, stderr }, '');
  stdout.end();
  stderr.end();
  return texts;
}

test.each([bytes(FILE), FILE, Buffer.from(bytes(FILE)).toString('base64')])(
  'headers are skipped, and offsets are those of the file (%#)',
  async (input) => {
    expect((await redder(`dump ${HEADERS}`, { input })).text.split('\n')).toEqual([
      '  5   3  SEQUENCE',
      '  7   1    INTEGER 1',
      ' 12 inf  SEQUENCE',
      ' 14   1    INTEGER 2',
      '',
    ]);
  },
);

test.each([1, 2, 3, 7, 64])('chunks of %d bytes give the same records', async (length) => {
  const lines = '{"n":1}\n{"n":2}\n';
  expect(await inChunks(`decode ${CALL} --rules ber ${HEADERS}`, bytes(FILE), length)).toEqual([lines, '']);
  const padded = bytes('3003020101 00ffff00ff 3003020102 ffff');
  expect(await inChunks(`decode ${CALL} --rules lenient`, padded, length)).toEqual([
    lines,
    'redder: warning: 5 byte(s) of filler (at offset 5)\nredder: warning: 2 byte(s) of filler (at offset 15)\n',
  ]);
  const dumped = async (hex) => (await inChunks('dump --skip-filler', bytes(hex), length))[0];
  expect(await dumped('ff2100 00ffff ff2100 0500')).toBe(
    '  0   0  [PRIVATE 33]\n  6   0  [PRIVATE 33]\n  9   0  NULL\n',
  );
  expect(await dumped('0500 ff 3000 ffff a000')).toBe('  0   0  NULL\n  3   0  SEQUENCE\n  7   0  [0]\n');
  const pem = Buffer.from(`\ufeff😀 a comment\n${encodePem('A', bytes('0500'))}`, 'utf16le');
  expect(await inChunks('dump', pem, length)).toEqual(['  0   0  NULL\n', '']);
});

test.each([1, 64])('an FF that starts a tag of the type is no filler, in chunks of %d', async (length) => {
  write({
    'p.asn': 'M DEFINITIONS IMPLICIT TAGS ::= BEGIN C ::= CHOICE { p [PRIVATE 48] S, s S } S ::= SET OF NULL END',
  });
  const input = bytes('3100 ffff ff30020500 ff 3100');
  const [lines] = await inChunks('decode -m @p.asn -t C --skip-filler', input, length);
  expect(lines).toBe('{"s":[]}\n{"p":[null]}\n{"s":[]}\n');
});

test('a dump replaces neither its input nor a private key', async () => {
  write({ input: '0500', 'key.pem': encodePem('PRIVATE KEY', bytes('3003020100')) });
  expect((await redder('dump @input --out @input')).error).toContain('would overwrite the input');
  expect((await redder('dump @input --out @key.pem')).error).toContain('would overwrite the private key');
  expect(String(read('input'))).toBe('0500');
  expect((await redder('dump --html --offset 2 @key.pem')).error).toContain('that --offset skips');
});

test('the command prints what dump() gives, for a file of many batches', async () => {
  const input = bytes('3006 020101 0c0161'.repeat(20_000));
  write({ many: input });
  expect((await redder('dump @many')).text).toBe(`${dump(input)}\n`);
  expect((await inChunks('dump', input, 1001))[0]).toBe(`${dump(input)}\n`);
});

test.each([
  ['is cut short', '0005 30030201', 'the value runs past the end of its input (at offset 23)'],
  ['is damaged inside', '0005 300302ff01 0005 3003020104', 'illegal length octet (at offset 23)'],
  ['has only a header', '0005', 'the input ends in the header of a record, or right after it (at offset 21)'],
  ['is too long', `0000 300a${'0500'.repeat(5)}`, 'the record is over 9 bytes; see --max-length (at offset 21)'],
])('a record that %s is reported after those before it', async (_, tail, reason) => {
  const result = await redder(`dump ${HEADERS} --max-length 9`, { input: bytes(FILE + tail) });
  expect(result).toMatchObject({ status: 1, error: `redder: record 3 at offset 21: ${reason}\n` });
  expect(result.text).toContain('INTEGER 2\n');
  expect(result.text.split('\n').at(-2)).toBe(`stopped: ${reason}`);
});

test('a failed run leaves its file alone, and prints what it read', async () => {
  write({ kept: 'before' });
  expect((await redder('dump --out @kept', { input: '0500 3005' })).text).toContain('NULL');
  expect(String(read('kept'))).toBe('before');
});

test('each PEM block has its records, and a bad one does not hide the next', async () => {
  const input = encodePem('A', bytes('05000500')) + encodePem('B', bytes('0201')) + encodePem('A', bytes('0101ff'));
  const result = await redder('dump', { input });
  expect(result.text).toMatch(/NULL\n.*NULL\n\n.*INTEGER\nstopped.*\n\n.*BOOLEAN true\n$/);
  expect(result.error).toContain('record 3 at offset 0 of PEM block 2: ');
  expect(await redder('dump --label A', { input })).toMatchObject({ status: 0, error: '' });
});

test.each([
  ['--offset x', 2, '--offset is a number'],
  ['--record-header 1.5', 2, '--record-header is a number'],
  ['--record-header 1 --skip-filler', 2, 'does not go with'],
  ['--plain --html', 2, 'does not go with'],
  ['--type Call', 2, '--module is required'],
  ['--offset 0x10', 1, '--offset is 16, but the input has only 4 bytes'],
  ['--offset 4', 1, 'the input holds no value'],
  ['', 1, 'use --skip-filler'],
])('dump %s ends with %d', async (flags, status, message) => {
  const result = await redder(`dump ${flags}`, { input: bytes('0500 0000') });
  expect(result).toMatchObject({ status, error: expect.stringContaining(message) });
});

test('card tags need no schema', async () => {
  expect((await redder('dump', { input: '9f0206000000001000 60075f010430313037' })).text.split('\n')).toEqual([
    '  0   6  [card 9F02] 000000001000',
    '  9   7  [APPLICATION 0]',
    ' 11   4    [card 5F01] "0107"',
    '',
  ]);
});

test('an input many times the size of the heap passes', async () => {
  const record = Buffer.concat([bytes('0000 3082040702010704820400'), Buffer.alloc(1024, 'a')]);
  const chunk = Buffer.concat(Array(1000).fill(record));
  const args = `dump -m call.asn -t Call --record-header 2 --full`.split(' ');
  const main = join(ROOT, 'dist/esm/cli/main.js');
  const child = spawn(process.execPath, ['--max-old-space-size=24', main, ...args], { cwd: folder });
  const closed = once(child, 'close');
  let tail = '';
  child.stdout.on('data', (data) => (tail = (tail + data).slice(-1200)));
  await pipeline(Readable.from(Array(100).fill(chunk)), child.stdin);
  expect(await closed).toEqual([0, null]);
  expect(tail).toContain(`${100 * chunk.length - 1028}      1024    note: OCTET STRING "aaa`);
});
