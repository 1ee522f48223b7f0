import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { execute, ROOT, temporaryFolder } from '../support/helpers.js';
import { samplesOf } from '../support/manual.js';
import { workshop } from '../support/programs.js';
import { withServer } from '../support/servers.js';
import { typeErrors } from '../support/typescript.js';

// Programs written against a release, and files that it wrote, have to work with today's package.

const RELEASES = [{ version: '0.1.0', commit: 'a5f87fc' }];
const COMMAND = join(ROOT, 'dist/esm/cli/main.js');

const MODULE = `Stored DEFINITIONS AUTOMATIC TAGS ::= BEGIN
  Record ::= SEQUENCE {
    id OBJECT IDENTIFIER, big INTEGER, small INTEGER (0..9) DEFAULT 3, ratio REAL, when GeneralizedTime,
    state ENUMERATED { on, off, ... }, flags BIT STRING { a(0), b(2) }, bits BIT STRING, data OCTET STRING,
    name CHOICE { text UTF8String, none NULL, ... }, more SET OF Record OPTIONAL, ... }
  END`;
const RECORD = {
  id: '1.2.3',
  big: '18446744073709551616',
  ratio: '-Infinity',
  when: '2030-01-01T00:00:00.120Z',
  state: 'off',
  flags: ['b'],
  bits: { bytes: 'a0', unusedBits: 5 },
  data: '00ff',
  name: { text: 'é\n' },
};

describe.each(RELEASES)('$version', ({ commit }) => {
  const release = temporaryFolder();
  const archive = execute('git', ['archive', commit], { cwd: ROOT, encoding: 'buffer' });
  execute('tar', ['-x', '-C', release], { input: archive });
  symlinkSync(join(ROOT, 'node_modules'), join(release, 'node_modules'));

  // A user's project, in which 'redder' is today's package.
  const { folder, env, run, write, read } = workshop({ NODE: process.execPath, MAIN: COMMAND });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/redder'));
  for (const peer of ['asn1js', 'asn1.js', 'node-forge']) {
    symlinkSync(join(ROOT, 'node_modules', peer), join(folder, 'node_modules', peer));
  }
  write({ 'package.json': '{ "type": "module" }' });
  const node = (...args) => execute(process.execPath, args, { cwd: folder });
  const toJavaScript = (code) => ts.transpile(code, { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 });

  const samples = samplesOf(release);
  const samplesIn = (...languages) => samples.filter(({ language }) => languages.includes(language));
  const examples = readdirSync(join(release, 'docs/examples'));
  for (const name of examples) writeFileSync(join(folder, name), readFileSync(join(release, 'docs/examples', name)));

  test.each(samplesIn('js', 'ts'))('the sample at $place prints what it says', ({ code }) => {
    const promised = code.match(/(?<=\/\/ => ).*/g).join('\n');
    expect(node('--input-type=module', '-e', toJavaScript(code)).trim()).toBe(promised.trim());
  });

  test.each(samplesIn('console'))('the commands at $place print what it says', ({ code }) => {
    const script = ['redder() { "$NODE" "$MAIN" "$@"; }', ...code.match(/(?<=^\$ ).*/gm)].join('\n');
    expect(run('sh -ec', script)).toBe(code.replace(/^\$ .*\n/gm, ''));
  });

  test('its samples pass tsc --strict', () => {
    const sources = samplesIn('ts').map(({ code }) => code);
    expect(typeErrors(sources, { noUnusedLocals: false })).toEqual([]);
  });

  test('tsc --strict finds nothing new in its examples', () => {
    // They are JavaScript, so only parameters go without types.
    const check = (cwd) => {
      const options = '--noEmit --allowJs --checkJs --strict --noImplicitAny false --skipLibCheck --module nodenext';
      const args = [...options.split(' '), '--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
      try {
        execute(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...args, ...examples], { cwd });
        return [];
      } catch (error) {
        return error.stdout.match(/^\S+(?=,\d+\): error)/gm); // the file and the line
      }
    };
    expect(check(join(release, 'docs/examples'))).toEqual(expect.arrayContaining(check(folder)));
  });

  test.each([
    ['keys.js', 'node:crypto loaded both keys and verified the signature.'],
    ['authority.js', "revocationReason: 'superseded'"],
    ['remote-key.js', 'trusted CN=Firmware'],
    ['tpm-key.js', "policy: 'match'"],
    ['workers.js', 'worker 3 wrote 6011 bytes, up to 16000000'],
  ])('its example %s runs', (name, line) => expect(node(name)).toContain(line));

  test('its servers answer real clients', async () => {
    Object.assign(env, { LDAPNOINIT: '1', MIBS: '', SNMP_PERSISTENT_DIR: folder, SNMPCONFPATH: folder });
    await withServer(join(folder, 'ldap-server.js'), ['rfc4511.asn'], (address) =>
      expect(run(`ldapsearch -x -H ldap://${address} -b dc=example,dc=org (cn=Printer)`)).toContain('cn: Printer'),
    );
    await withServer(join(folder, 'snmp-agent.js'), ['rfc1155.asn', 'rfc1157.asn'], (address) =>
      expect(run(`snmpget -v1 -c public ${address} 1.3.6.1.2.1.1.1.0`)).toContain('An example agent'),
    );
  });

  beforeAll(() => execute(process.execPath, ['build.js'], { cwd: release }));

  test('the JSON and the TypeScript that its command wrote give the same bytes', () => {
    const released = (line) => node(join(release, 'dist/esm/cli/main.js'), ...line.split(' '));
    const current = (line) => node(COMMAND, ...line.split(' '));
    write({ 'stored.asn': MODULE, 'given.json': JSON.stringify({ ...RECORD, more: [{ ...RECORD, small: 4 }] }) });
    const type = '--module stored.asn --type Record';
    released(`encode ${type} given.json --out old.der`);
    write({ 'stored.json': released(`decode ${type} old.der`) });
    current(`encode ${type} stored.json --out new.der`);
    expect(read('new.der')).toEqual(read('old.der'));
    expect(current(`decode ${type} old.der`)).toBe(String(read('stored.json')));

    const compiled = released('compile stored.asn');
    expect(typeErrors([compiled])).toEqual([]);
    const use = `
      import { readFileSync } from 'node:fs';
      console.log(Buffer.from(Record.encode(Record.decode(readFileSync('old.der')))).toString('hex'));`;
    expect(node('--input-type=module', '-e', toJavaScript(compiled) + use).trim()).toBe(
      read('old.der').toString('hex'),
    );
  });
});
