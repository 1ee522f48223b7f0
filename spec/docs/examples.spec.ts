// The @example blocks in the doc comments of lib/, which an editor shows on hover.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, ROOT, temporaryFolder } from '../support/helpers.js';
import { promisedOutput } from '../support/manual.js';

function filesIn(folder, ending) {
  const names = readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => name.endsWith(ending));
  return names.map((name) => ({ name: `${folder}/${name}`, text: readFileSync(join(ROOT, folder, name), 'utf8') }));
}

function examplesOf({ name, text }) {
  const uncommented = text.replaceAll('\r', '').replace(/^ *\*(?: |$)/gm, '');
  return [...uncommented.matchAll(/^@example.*\n```js\n([^]*?)^```/gm)].map(({ 1: code, index }) => ({
    place: `${name}:${uncommented.slice(0, index).split('\n').length}`,
    code,
  }));
}

const SOURCES = filesIn('lib', '.ts');
const EXAMPLES = SOURCES.flatMap(examplesOf);

/** Imports the examples in turn, since a process for each would be slow. An error counts as output. */
const RUNNER = `
  import { format } from 'node:util';
  const outputs = [];
  for (let index = 0; index < ${EXAMPLES.length}; index++) {
    const lines = [];
    console.log = (...values) => lines.push(format(...values));
    await import('./' + index + '.mjs').catch((error) => lines.push(error.stack));
    outputs.push(lines.join('\\n').trim());
  }
  process.stdout.write(JSON.stringify(outputs));`;

const folder = temporaryFolder();
let outputs;

beforeAll(() => {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/redder'), 'junction');
  EXAMPLES.forEach(({ code }, index) => writeFileSync(join(folder, `${index}.mjs`), code));
  writeFileSync(join(folder, 'run.mjs'), RUNNER);
  outputs = JSON.parse(execute(process.execPath, ['run.mjs'], { cwd: folder }));
});

test.each(EXAMPLES)('the example at $place prints what it says', (example) => {
  const promised = promisedOutput(example.code);
  expect(promised).not.toBe('');
  expect(outputs[EXAMPLES.indexOf(example)]).toBe(promised);
});

test('there are at least 40 examples, and each has the form that is run', () => {
  expect(EXAMPLES.length).toBeGreaterThanOrEqual(40);
  const withOtherForms = SOURCES.filter((file) => file.text.split('@example').length - 1 !== examplesOf(file).length);
  expect(withOtherForms.map(({ name }) => name)).toEqual([]);
});

describe.each(['dist/esm', 'dist/cjs'])('the declaration files in %s', (build) => {
  const declarations = filesIn(build, '.d.ts');

  test('have every example', () => {
    const declared = new Set(declarations.flatMap(examplesOf).map(({ code }) => code));
    expect(EXAMPLES.filter(({ code }) => !declared.has(code)).map(({ place }) => place)).toEqual([]);
  });

  test('have at most 60 kB each', () => {
    expect(declarations.length).toBeGreaterThan(0);
    const large = declarations.filter(({ text }) => Buffer.byteLength(text) > 60_000);
    expect(large.map(({ name }) => name)).toEqual([]);
  });
});
