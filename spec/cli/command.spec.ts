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
  expect(commands).toEqual(expect.arrayContaining(['dump', 'compile', 'encode', 'decode', 'tpm-key', 'sign-module']));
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

  test('get advice in terms of flags', async () => {
    const { error } = await redder(`decode ${RECORD}`, { input: '30808001010000' });
    expect(error).toContain('BER allows this, with --rules ber');
  });

  test('are delivered up to a fault, and lenient rules warn of each slip', async () => {
    const input = '3003800101ffff3003800102';
    expect(await redder(`decode ${RECORD}`, { input })).toMatchObject({
      status: 1,
      text: '{"n":1}\n',
      error: expect.stringContaining('--rules lenient'),
    });
    expect(await redder(`decode ${RECORD} --rules lenient`, { input })).toMatchObject({
      status: 0,
      text: '{"n":1}\n{"n":2}\n',
      error: 'redder: warning: 2 byte(s) of filler (at offset 5)\n',
    });
  });

  test('may each be in a PEM block', async () => {
    const input = encodePem('R', bytes('3003800101')) + encodePem('R', bytes('3003800102'));
    expect(await redder(`decode ${RECORD}`, { input })).toMatchObject({ text: '{"n":1}\n{"n":2}\n', error: '' });
  });

  test('may have headers, and a bad one is named by its number and offset', async () => {
    const input = 'aaaa' + 'bb3003800101' + 'bb3003800102' + 'bb0403800103';
    expect(await redder(`decode ${RECORD} --offset 2 --record-header 1`, { input })).toMatchObject({
      status: 1,
      text: '{"n":1}\n{"n":2}\n',
      error: expect.stringMatching(/record 3 at offset 1[45]/),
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

describe('the options of the compiler', () => {
  const ENTRY = '-m @entry.asn -t M.Entry --as Text=text --as Entry.values[]=textOrBytes';
  write({
    'entry.asn': `M DEFINITIONS ::= BEGIN
      Entry ::= SEQUENCE { name Text (SIZE (1)), values SEQUENCE OF OCTET STRING } Text ::= OCTET STRING
      Flags ::= BIT STRING { a(0) } (SIZE (16..MAX))
      Wrapped ::= OCTET STRING (CONTAINING BOOLEAN)
      Loose ::= SEQUENCE { a NULL (NULL), b NULL (NULL), c NULL (NULL), d NULL (NULL), e NULL (Typo) }
      Deep ::= SEQUENCE OF Deep
    END`,
  });

  test('--as holds for decode, encode and compile', async () => {
    const input = '300c0401613007040266660401ff';
    const { text } = await redder(`decode ${ENTRY}`, { input });
    expect(JSON.parse(text)).toEqual({ name: 'a', values: ['ff', { hex: 'ff' }] });
    expect(hex((await redder(`encode ${ENTRY}`, { input: text })).output)).toBe(input);
    expect((await redder('compile --as Text=text @entry.asn')).text).toContain('t.utf8Octets()');
  });

  test.each([
    [`${ENTRY} --no-constraints`, '{ "name": "ab", "values": [] }', '3006040261623000'],
    ['-m @entry.asn -t Flags --pad-named-bits', '["a"]', '0303008000'],
    ['-m @entry.asn -t Wrapped --follow-nested', 'true', '04030101ff'],
  ])('encode %s', async (line, input, der) =>
    expect(await redder(`encode ${line} --out-format hex`, { input })).toMatchObject({ text: `${der}\n`, error: '' }),
  );

  test.each([
    ['--as Text', 2, 'KEY=FORM'],
    ['--as Nothing=text', 2, '"Nothing"'],
    ['--as Text=number', 2, "'number' is for an INTEGER"],
    ['--as Text=text --as Text=encoded', 2, 'two forms'],
    ['--max-module-length 9', 1, '--max-module-length'],
    ['--max-steps 1', 1, '--max-steps'],
    ['--max-length 3', 1, '--max-length'],
    ['--max-items 1', 1, '--max-items'],
  ])('encode %s is refused', async (options, status, message) => {
    const result = await redder(`encode -m @entry.asn -t Deep ${options}`, { input: '[[], []]' });
    expect(result).toMatchObject({ status, error: expect.stringContaining(message) });
  });

  test('--max-depth lets a deep value through, both ways', async () => {
    const input = '['.repeat(300) + ']'.repeat(300);
    expect((await redder('encode -m @entry.asn -t Deep', { input })).status).toBe(1);
    const { output } = await redder('encode -m @entry.asn -t Deep --max-depth 300', { input });
    const { text } = await redder('decode -m @entry.asn -t Deep --max-depth 300', { input: output });
    expect(text.replace(/\s/g, '')).toBe(input);
  });

  test('compile prints every warning, and decode every mistake', async () => {
    const { error } = await redder('compile -t Loose @entry.asn');
    expect(error.match(/^redder: warning: .*entry.asn:5:\d+: /gm)).toHaveLength(5);
    const decoded = await redder('decode -m @entry.asn -t Loose', { input: `300a${'0500'.repeat(5)}` });
    expect(decoded).toMatchObject({ status: 0, error: expect.stringMatching(/Typo is not defined.*\n.* 1 more/) });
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
    'export const Count = /* @__PURE__ */ (() => t.integer().range(0, 100))();',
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
