import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { execute, ROOT } from '../support/helpers.js';
import { samplesOf } from '../support/manual.js';
import { workshop } from '../support/programs.js';
import { checkOutRelease, RELEASES } from '../support/releases.js';
import { withServer } from '../support/servers.js';
import { sharedPath } from '../support/shared.js';
import { STORED } from '../support/stored-records.js';
import { typeErrors } from '../support/typescript.js';

// Programs written against a release, and files that it wrote, have to work with today's package.

const COMMAND = join(ROOT, 'dist/esm/cli/main.js');

describe.each(Object.keys(RELEASES))('%s', (version) => {
  const release = checkOutRelease(version);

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

  if (examples.includes('large-file.js')) {
    test('its example large-file.js runs', () => {
      write({ 'large.bin': Buffer.alloc(5000) });
      expect(node('large-file.js', 'large.bin', 'large.der')).toContain('wrote chunks of 23 and 5000 bytes');
    });
  }

  test('everything that it exported is still there', () => {
    const { exports } = JSON.parse(readFileSync(join(release, 'package.json'), 'utf8'));
    const entries = Object.keys(exports).filter((path) => !path.endsWith('.json'));
    const listNames = `
      for (const path of ${JSON.stringify(entries)}) {
        for (const [name, value] of Object.entries(await import('redder' + path.slice(1)))) {
          const members = ['t', 'Tag'].includes(name) ? Object.keys(value) : [];
          for (const member of ['', ...members]) console.log(path, name, member, typeof (member ? value[member] : value));
        }
      }`;
    const namesIn = (cwd) => execute(process.execPath, ['--input-type=module', '-e', listNames], { cwd }).split('\n');
    const current = new Set(namesIn(folder));
    expect(namesIn(release).filter((name) => !current.has(name))).toEqual([]);
  });

  const released = (line) => node(join(release, 'dist/esm/cli/main.js'), ...line.split(' '));
  const current = (line) => node(COMMAND, ...line.split(' '));
  const stored = STORED.filter(({ since }) => since <= version);

  test.each(stored)(
    'the JSON and the TypeScript that its command wrote give the same bytes: $name',
    ({ module, json }) => {
      write({ 'stored.asn': module, 'given.json': json });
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
      console.log(Buffer.from(Record.encodeAll(Record.decodeAll(readFileSync('old.der')))).toString('hex'));`;
      expect(node('--input-type=module', '-e', toJavaScript(compiled) + use).trim()).toBe(
        read('old.der').toString('hex'),
      );
    },
  );

  test.each(['rfc4511.asn', 'rfc1155.asn rfc1157.asn'])(
    'the TypeScript that it wrote for %s compiles and loads',
    (names) => {
      const paths = names.split(' ').map((name) => sharedPath('modules', name));
      const compiled = node(join(release, 'dist/esm/cli/main.js'), 'compile', ...paths);
      expect(typeErrors([compiled])).toEqual([]);
      expect(node('--input-type=module', '-e', `${toJavaScript(compiled)} console.log('loaded');`)).toBe('loaded\n');
    },
  );

  if (version === '0.1.0') {
    test.each(['named-bits', 'absent-defaults', 'unrelated-getters', 'long-oids'])(
      'the program %s prints the same',
      (name) => {
        const source = readFileSync(join(ROOT, 'spec/runtimes/programs', `${name}.js`));
        const printedIn = (cwd, main) =>
          execute(process.execPath, ['--max-old-space-size=256', '--input-type=module'], {
            cwd,
            input: source,
            env: { ...process.env, MAIN: main },
          });
        const expected = printedIn(release, join(release, 'dist/esm/cli/main.js'));
        expect(expected).toBe(
          `${String(source)
            .match(/(?<=\/\/ => ).*/g)
            .join('\n')}\n`,
        );
        expect(printedIn(folder, COMMAND)).toBe(expected);
      },
    );
  }
});
