import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { execute, ROOT, runModule } from '../support/helpers.js';
import { blocksOf, brokenLinks, PAGES, promisedOutput, SAMPLES, samplesIn } from '../support/manual.js';
import { typeErrors } from '../support/typescript.js';

const read = (...parts) => readFileSync(join(ROOT, ...parts), 'utf8');

test.each(samplesIn('js', 'ts'))('the sample at $place prints what it says', ({ code }) => {
  const promised = promisedOutput(code);
  expect(promised).not.toBe('');
  expect(runModule(ts.transpile(code, { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 }))).toBe(
    promised,
  );
});

test('the TypeScript samples pass tsc --strict', () => {
  expect(
    typeErrors(
      samplesIn('ts').map(({ code }) => code),
      { noUnusedLocals: false },
    ),
  ).toEqual([]);
});

test('there is no sample of a kind that no test runs', () => {
  // The interop tests run the console samples, and .ci/run the npm commands.
  const isNpm = ({ code }) =>
    code
      .trim()
      .split('\n')
      .every((line) => line.startsWith('npm '));
  expect(
    SAMPLES.filter((sample) => !['js', 'ts', 'console', 'text'].includes(sample.language) && !isNpm(sample)),
  ).toEqual([]);
});

test.each([
  ['keys.js', 'node:crypto loaded both keys and verified the signature.'],
  ['authority.js', "revocationReason: 'superseded'"],
  ['remote-key.js', 'trusted CN=Firmware'],
  ['tpm-key.js', "policy: 'match'"],
  ['workers.js', 'worker 3 wrote 6011 bytes, up to 16000000'],
])('the example %s runs', (name, line) =>
  expect(execute(process.execPath, [join(ROOT, 'docs/examples', name)])).toContain(line),
);

test('every error code is explained', () => {
  expect(read('docs/errors.md').match(/(?<=^\| `)[A-Z_]+/gm)).toEqual(
    read('lib/core/asn1-error.ts').match(/(?<=\| ')[A-Z_]+/g),
  );
});

test.each(PAGES)('the links in $name lead somewhere', (page) => {
  expect(brokenLinks(ROOT, page)).toEqual([]);
});

test.each(PAGES)('each file that $name lists is used by one of its commands', (page) => {
  const blocks = blocksOf(page);
  const commands = blocks.filter(({ language }) => language === 'console').map(({ code }) => code);
  const unused = blocks.filter(({ file }) => file && !commands.some((code) => code.includes(` ${file}`)));
  expect(unused).toEqual([]);
});
