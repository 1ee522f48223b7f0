import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { encodePem } from '../../lib/pem/index.js';
import { commandIn } from '../support/command.js';
import { bytes, hex, ROOT } from '../support/helpers.js';
import { SAMPLER } from '../support/modules.js';
import { workshop } from '../support/programs.js';

const { folder, read, write } = workshop();
const redder = commandIn(folder);
const [sampler, common] = SAMPLER.split(/(?=^Common)/m);
const JSON_VALUE = '{ "number": 18446744073709551617, "parts": [{ "code": "00FF" }] }';
const DER = '61110209010000000000000001a204040200ff';
const ORDER = '--module @sampler.asn @common.asn --type Order';
write({ 'sampler.asn': sampler, 'common.asn': common, 'value.json': JSON_VALUE, 'value.der': bytes(DER) });

test('--help lists the commands, and each has examples', async () => {
  const commands = (await redder('--help')).text.match(/(?<=^ {2})(?!redder)[a-z-]+/gm);
  expect(commands).toEqual(['dump', 'compile', 'encode', 'decode', 'tpm-key', 'sign-module', 'verify-module']);
  for (const name of commands)
    expect(await redder(`${name} --help`)).toMatchObject({
      status: 0,
      text: expect.stringMatching(`Examples?:\n.*redder ${name}`),
    });
  expect((await redder('--version')).text).toBe('1.2.3\n');
});

describe('several records', () => {
  const RECORD = '-m @record.asn -t R';
  write({
    'record.asn': 'M DEFINITIONS AUTOMATIC TAGS ::= BEGIN R ::= SEQUENCE { n INTEGER, ... } Bad ::= Nothing END',
  });

  test('are JSON Lines, and keep what the module does not know', async () => {
    const input = '30038001013006800102810102';
    const { text } = await redder(`decode ${RECORD}`, { input });
    expect(text).toBe('{"n":1}\n{"n":2,"...":["810102"]}\n');
    expect(hex((await redder(`encode ${RECORD}`, { input: text })).output)).toBe(input);
    expect((await redder(`encode ${RECORD}`, { input: '{"n":1}\n{}' })).error).toMatch('[1].n: ');
  });

  test('are delivered up to a fault, and lenient rules warn of each slip', async () => {
    const input = '3003800101ffff3003800102';
    expect(await redder(`decode ${RECORD}`, { input })).toMatchObject({
      status: 1,
      text: '{"n":1}\n',
      error: expect.stringContaining("'lenient'"),
    });
    expect(await redder(`decode ${RECORD} --rules lenient`, { input })).toMatchObject({
      status: 0,
      text: '{"n":1}\n{"n":2}\n',
      error: 'redder: warning: 2 byte(s) of filler (at offset 5)\n',
    });
  });

  test('compile takes --type and --partial', async () => {
    expect(await redder('compile @record.asn')).toMatchObject({
      status: 1,
      error: expect.stringContaining('--partial'),
    });
    const partial = await redder('compile --partial @record.asn');
    expect(partial.error).toMatch(/^redder: warning: Bad is left out: .*record.asn:1:\d+: Nothing is not defined\n$/);
    expect(await redder('compile --type R @record.asn')).toMatchObject({ status: 0, text: partial.text, error: '' });
  });
});

test('encode writes DER, hex or PEM', async () => {
  expect(hex((await redder(`encode ${ORDER}`, { input: JSON_VALUE })).output)).toBe(DER);
  expect((await redder(`encode ${ORDER} --out-format hex @value.json`)).text).toBe(`${DER}\n`);
  expect((await redder('encode --out-format pem -t Order -m @sampler.asn @common.asn @value.json')).text).toBe(
    encodePem('ORDER', bytes(DER)),
  );
});

test.each([bytes(DER), DER, encodePem('X', bytes(DER)), Buffer.from(DER, 'hex').toString('base64')])(
  'decode | encode gives the same bytes (%#)',
  async (input) => {
    const decoded = await redder(`decode ${ORDER}`, { input });
    expect(JSON.parse(decoded.text).number).toBe('18446744073709551617');
    expect(hex((await redder(`encode ${ORDER} -`, { input: decoded.text })).output)).toBe(DER);
  },
);

test('compile prints TypeScript', async () => {
  expect((await redder('compile @sampler.asn @common.asn')).text).toContain(
    'export const Count = t.integer().range(0, 100);',
  );
  expect((await redder('compile', { input: common })).text).toContain("export const base = '1.2.3';");
});

test('dump names OIDs, and shows broken input up to the break', async () => {
  expect((await redder('dump', { input: '0603550403' })).text).toMatch(/OBJECT IDENTIFIER 2.5.4.3 \(\w+\)\n$/);
  expect(await redder('dump', { input: '3005020105' })).toMatchObject({
    status: 1,
    text: expect.stringContaining('INTEGER 5'),
  });
});

test.each([
  ['', 2, 'the command is one of'],
  ['constructor', 2, 'the command is one of'],
  ['dump --fast', 2, "Unknown option '--fast'"],
  ['dump a b', 2, 'too many arguments'],
  ['sign-module sha256', 2, 'an argument is missing'],
  ['decode --type Order', 2, '--module is required'],
  ['decode -m @common.asn', 2, '--type is required'],
  ['decode -m @common.asn -t count', 2, 'there is Count'],
  [`encode ${ORDER} --out-format xml`, 2, '--out-format is one of'],
  ['dump @absent\n', 1, 'no such file'],
  ['dump @', 1, 'cannot read'],
  ['dump', 1, 'the input is empty'],
  ['dump @value.der --out @absent/out', 1, 'cannot write'],
  ['compile @sampler.asn', 1, 'sampler.asn:'],
  ['decode -m @common.asn -t Count @value.der', 1, 'expected INTEGER'],
  ['encode -m @sampler.asn @common.asn -t Part @value.json', 1, 'unknown key "number"'],
])('redder %j ends with %d and one line', async (line, status, message) => {
  const result = await redder(line);
  expect(result).toMatchObject({ status, text: '', error: expect.stringMatching(/^redder: .*\n$/) });
  expect(result.error).toContain(message);
});

test('a terminal gets no binary output, and is not waited on', async () => {
  expect(await redder(`encode ${ORDER} @value.json`, { terminal: true })).toMatchObject({ status: 2, text: '' });
  expect((await redder(`encode ${ORDER} --out-format hex @value.json`, { terminal: true })).status).toBe(0);
  expect((await redder('dump', { terminal: true })).status).toBe(2);
});

test('--out replaces a file only on success, and keeps its mode and its links', async () => {
  write({ kept: 'before' });
  chmodSync(join(folder, 'kept'), 0o640);
  symlinkSync('kept', join(folder, 'link'));
  expect((await redder(`encode ${ORDER} --out @link`, { input: '{}' })).status).toBe(1);
  expect((await redder('dump --out @link', { input: '3005020105' })).status).toBe(1);
  expect(String(read('kept'))).toBe('before');
  await redder(`encode ${ORDER} --out @link @value.json`);
  expect([
    hex(read('kept')),
    statSync(join(folder, 'kept')).mode & 0o777,
    lstatSync(join(folder, 'link')).isSymbolicLink(),
  ]).toEqual([DER, 0o640, true]);
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
});

test('a closed pipe is no error', async () => {
  const child = spawn(process.execPath, [join(ROOT, 'dist/esm/cli/main.js'), 'dump']);
  child.stdin.end('0500'.repeat(100_000));
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
});
