import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execute, ROOT, temporaryFolder } from '../support/helpers.js';
import { brokenLinks, pagesOf } from '../support/manual.js';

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

const SUBPATHS = JSON.stringify(['', '/t', '/pem', '/pki', '/pki/schemas', '/tpm', '/keyring', '/notation']);
const USE = `
  const [{ t }, { integer }, { encodePem }, ...formats] = entries;
  console.log(encodePem('A', t.sequenceOf(integer()).encode([5])).split('\\n')[1], formats.every((entry) => Object.keys(entry).length > 1));`;

/** A declaration file can name the types of all of these only if the package exports them. */
const EXPORTED = `
  import { Reader, t } from 'redder';
  export const Choice = t.choice({ a: t.bitString(), b: t.enumerated({ x: 0 }, { extensible: true }) }, { extensible: true });
  export const Value = t.definedBy('id', { '1.2': Choice });
  export const Values = t.setOf(Value).optional();
  export const Open = t.sequence({ id: t.oid(), values: Values, plain: t.set({ c: Choice.default({ b: 'x' }) }) }, { extensible: 'keep' });
  export const results = [Open.decodeWithSource(new Uint8Array()), Choice.preencode({ b: 1 }), new Reader(new Uint8Array())];`;

/** The links from the built files to their maps, and from those to their sources, that do not end in lib/. */
function brokenMaps(installed) {
  const broken = [];
  const mapped = [];
  for (const name of readdirSync(join(installed, 'dist'), { recursive: true })) {
    if (!/\.(js|d\.ts)$/.test(name)) continue;
    const file = join(installed, 'dist', name);
    const text = readFileSync(file, 'utf8');
    const link = text.match(/^\/\/# sourceMappingURL=(.*)/m)?.[1];
    if (!link) {
      // Only a file that declares nothing of its own may go without a map.
      if (/\b(function|class|interface|declare) /.test(text)) broken.push(`${name} has no map`);
      continue;
    }
    const map = resolve(dirname(file), link);
    const { sources, sourceRoot = '' } = JSON.parse(readFileSync(map, 'utf8'));
    for (const source of sources.map((path) => resolve(dirname(map), sourceRoot, path))) {
      const isInLib = source.startsWith(join(installed, 'lib') + sep) && existsSync(source);
      if (!isInLib) broken.push(`${name} leads to ${source}`);
    }
    mapped.push(name);
  }
  expect(mapped).toEqual(expect.arrayContaining(['esm/core.js', 'esm/index.d.ts', 'cjs/index.js', 'cjs/index.d.ts']));
  return broken;
}

test.each([
  ['a tarball', tarball],
  ['a git URL', () => `git+${pathToFileURL(repository)}`],
])('installed from %s, it works as ESM, as CommonJS, as a command, and in an editor', (name, source) => {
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

  const installed = join(cwd, 'node_modules/redder');
  expect(pagesOf(installed).flatMap((page) => brokenLinks(installed, page))).toEqual([]);
  expect(brokenMaps(installed)).toEqual([]);
});
