import { runModule } from '../support/helpers.js';

// When the built package generates code, and what it does if that fails. Each program has a process of its own.

/** Runs `program`, in which `attempts` counts the calls to `new Function`, and each source goes through `spoil`. */
const run = (program, flags) =>
  runModule(
    `
  import { configure, t } from 'redder';
  let attempts = 0;
  let spoil = (source) => source;
  globalThis.Function = new Proxy(Function, {
    construct(target, args) {
      attempts++;
      return new target(...args.slice(0, -1), spoil(args.at(-1)));
    },
  });
  const Tree = t.sequence({ name: t.ia5String(), children: t.setOf(t.lazy(() => Tree)) });
  const Message = t.set({ id: t.integer(), value: t.definedBy('id', { 1: Tree }).explicit(0) });
  const message = { id: 1, value: { name: 'a', children: [{ name: 'b', children: [] }] } };
  const use = (options) => Message.decode(Message.encode(message), options).value.children[0].name;
  ${program}`,
    flags,
  );

test('a short program generates nothing, and steady use does', () => {
  const program = `
    for (let call = 0; call < 10; call++) use();
    console.log(attempts);
    for (let call = 0; call < 100; call++) use();
    console.log(attempts > 0, use());`;
  expect(run(program)).toBe('0\ntrue b');
});

test.each([
  'encode(Array(count).fill({}))',
  'decode(t.sequenceOf(t.any()).encode(Array(count).fill(Uint8Array.of(48, 0))))',
])('one long list is steady use: %s', (call) => {
  const program = `
      for (const count of [200, 1000]) {
        t.sequenceOf(t.sequence({})).${call};
        console.log(attempts > 0);
      }`;
  expect(run(program)).toBe('false\ntrue');
});

test.each(['undefined', "{ rules: 'ber' }", "{ rules: 'lenient' }", "{ rules: 'lenient', onSlip() {} }"])(
  'after prepare(%s), no call generates code',
  (options) => {
    const program = `
      console.log(Message.prepare(${options}), attempts > 0);
      attempts = 0;
      for (let call = 0; call < 3000; call++) use(${options});
      console.log(attempts);`;
    expect(run(program)).toBe('generated true\n0');
  },
);

test.each(['Message.prepare()', 'configure({ codeGeneration: true }); use()', 'for (let n = 0; n < 100; n++) use()'])(
  'generated code that does not parse is an error: %s',
  (calls) => {
    const program = `
      spoil = (source) => source.replace('return', 'retturn retturn');
      try {
        ${calls};
      } catch (error) {
        console.log(error.message.split('\\n')[0], error.cause.name);
      }
      spoil = (source) => source;
      console.log(Message.prepare(), use());`;
    expect(run(program)).toBe('redder generated code that does not parse: SyntaxError\ngenerated b');
  },
);

describe('a runtime that forbids code generation gets the fallback', () => {
  const FORBIDDING = ['--disallow-code-generation-from-strings'];

  test('from prepare(), with one attempt', () => {
    expect(run('console.log(Message.prepare(), Tree.prepare(), use(), attempts)', FORBIDDING)).toBe(
      'fallback fallback b 1',
    );
  });

  test('in steady use, with one attempt', () => {
    expect(run('for (let call = 0; call < 3000; call++) use(); console.log(use(), attempts)', FORBIDDING)).toBe('b 1');
  });

  test.each(['EvalError', 'TypeError', 'SyntaxError'])('if it refuses with a %s', (name) => {
    const program = `spoil = () => { throw new ${name}('refused'); }; console.log(Message.prepare(), use())`;
    expect(run(program)).toBe('fallback b');
  });

  test('if it starts to refuse after start-up, as workerd does', () => {
    const program = `
      Tree.prepare();
      spoil = () => { throw new EvalError('refused'); };
      for (let call = 0; call < 200; call++) use();
      console.log(use(), Message.prepare());`;
    expect(run(program)).toBe('b fallback');
  });
});
