import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execute, ROOT, temporaryFolder } from '../support/helpers.js';

const folder = temporaryFolder();
// A copy, because packing builds anew, and other tests are reading dist/.
const repository = join(folder, 'redder');
const npm = (cwd, ...args) => execute('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], { cwd });

beforeAll(() => {
  const files = execute('git', ['ls-files', '--cached', '--others', '--exclude-standard'], { cwd: ROOT });
  for (const file of files.trim().split('\n')) cpSync(join(ROOT, file), join(repository, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.org', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Copy']])
    execute('git', [...identity, ...args], { cwd: repository });
});

function tarball() {
  npm(repository, 'ci');
  return join(repository, npm(repository, 'pack').trim().split('\n').at(-1));
}

const SUBPATHS = JSON.stringify(['', '/pem', '/pki', '/pki/schemas', '/tpm', '/keyring', '/notation']);
const USE = `
  const [{ t }, { encodePem }, ...formats] = entries;
  console.log(encodePem('A', t.sequenceOf(t.integer()).encode([5])).split('\\n')[1], formats.every((entry) => Object.keys(entry).length > 1));`;

/** A declaration file can name the types of all of these only if the package exports them. */
const EXPORTED = `
  import { Reader, t } from 'redder';
  export const Choice = t.choice({ a: t.bitString(), b: t.enumerated({ x: 0 }, { extensible: true }) }, { extensible: true });
  export const Value = t.definedBy('id', { '1.2': Choice });
  export const Values = t.setOf(Value).optional();
  export const Open = t.sequence({ id: t.oid(), values: Values, plain: t.set({ c: Choice.default({ b: 'x' }) }) }, { extensible: 'keep' });
  export const results = [Open.decodeWithSource(new Uint8Array()), Choice.preencode({ b: 1 }), new Reader(new Uint8Array())];`;

test.each([
  ['a tarball', tarball],
  ['a git URL', () => `git+${pathToFileURL(repository)}`],
])('installed from %s, it works as ESM, as CommonJS, as a command and in declarations', (name, source) => {
  const cwd = join(folder, name.replace(/\W/g, '-'));
  mkdirSync(cwd);
  npm(cwd, 'init', '--yes');
  npm(cwd, 'install', source());
  const node = (type, code) => execute(process.execPath, [`--input-type=${type}`, '-e', code + USE], { cwd });
  expect(node('module', `const entries = await Promise.all(${SUBPATHS}.map((path) => import('redder' + path)));`)).toBe(
    'MAMCAQU= true\n',
  );
  expect(node('commonjs', `const entries = ${SUBPATHS}.map((path) => require('redder' + path));`)).toBe(
    'MAMCAQU= true\n',
  );
  expect(execute(join(cwd, 'node_modules/.bin/redder'), ['dump'], { input: '020105' })).toContain('INTEGER 5');
  writeFileSync(join(cwd, 'schemas.mts'), EXPORTED);
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    ...'--strict --declaration --skipLibCheck --module nodenext'.split(' '),
  ];
  expect(execute(process.execPath, [...tsc, 'schemas.mts'], { cwd })).toBe('');
  expect(npm(cwd, 'ls', '--all', '--parseable').trim().split('\n')).toHaveLength(2);
});
