import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, runModule } from '../support/helpers.js';
import { PAGES } from '../support/manual.js';
import { publicApi } from '../support/public-api.js';

test('no file of lib/ imports itself, however indirectly, even for a type', () => {
  const files = readdirSync(join(ROOT, 'lib'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const importsOf = (file) =>
    [
      ...readFileSync(join(ROOT, 'lib', file), 'utf8').matchAll(/^(?:import|export) [^;]*? from '(\.[^']*)\.js';/gm),
    ].map(([, path]) => join(dirname(file), `${path}.ts`));
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const reachesItself = (file) => {
    const reached = new Set(imports.get(file));
    for (const each of reached) for (const next of imports.get(each)) reached.add(next);
    return reached.has(file);
  };
  expect([...imports.values()].flat().length).toBeGreaterThan(files.length);
  expect(files.filter(reachesItself)).toEqual([]);
});

test('every public name has a doc comment, and so has each member of a class, of t, and of options', () => {
  const bare = publicApi().flatMap(({ name, hasComment, members }) => [
    ...(hasComment ? [] : [name]),
    ...members.filter((member) => !member.hasComment).map((member) => `${name}.${member.name}`),
  ]);
  // The compiler gives no comment for a re-exported namespace, or for a field that is inferred from a schema.
  expect(bare.filter((name) => name !== 't' && !name.startsWith('TpmKeyOptions.'))).toEqual([]);
});

test('the manual shows the code that is generated', () => {
  const code = runModule(`
    import { configure, t } from 'redder';
    configure({ codeGeneration: true });
    globalThis.Function = new Proxy(Function, { construct: (target, args) => (console.log(args.at(-1)), new target(...args)) });
    t.sequence({ critical: t.boolean() }).encode({ critical: true });`);
  expect(PAGES.find(({ name }) => name === 'docs/development.md').text).toContain(`\n${code}\n`);
});

test('the worked example of a new type shows the code as it is', () => {
  const { text } = PAGES.find(({ name }) => name === 'docs/development.md');
  const excerpts = [...text.matchAll(/^```text\n\/\/ (lib\/\S+)\n([^]*?)^```/gm)];
  expect(excerpts).toHaveLength(4);
  for (const [, file, code] of excerpts) expect(readFileSync(join(ROOT, file), 'utf8')).toContain(code);
});

test('where code generation ends after start-up, new types and new parts of old ones fall back', () => {
  const source = `
    import { t } from 'redder';
    const Tree = t.sequence({ name: t.utf8String(), more: t.lazy(() => t.sequenceOf(t.integer())).optional() });
    Tree.decode(Tree.encode(Tree.preencode({ name: '' })));
    globalThis.Function = function () { throw new EvalError('not now'); };
    console.log(JSON.stringify(Tree.decode(Tree.encode({ name: 'later', more: [1] }))), t.sequenceOf(t.null()).encode([null]).join());`;
  expect(runModule(source)).toBe('{"name":"later","more":[1]} 48,2,5,0');
});
