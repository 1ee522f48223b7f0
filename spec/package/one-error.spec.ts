import { runModule } from '../support/helpers.js';

// An Error costs more than most messages, for its stack. So a refusal makes one, however deep the fault lies.

const CALLS = {
  decode: ['Deep.decode(padded)', 'MALFORMED a[0].b.c.d 8'],
  'decode under BER': ["Deep.decode(padded, { rules: 'ber' })", 'MALFORMED a[0].b.c.d 8'],
  'decode under lenient rules': ["Deep.decode(mistagged, { rules: 'lenient' })", 'UNEXPECTED_TAG a[0].b.c.d 8'],
  'decode of too little': ['Deep.decode(padded.subarray(0, 5))', 'TRUNCATED  0'],
  decodeWithSource: ['Deep.decodeWithSource(padded)', 'MALFORMED a[0].b.c.d 8'],
  decodeAll: ['[...Deep.decodeAll(padded)]', 'MALFORMED a[0].b.c.d 8'],
  decodeStream: ['Deep.decodeStream([padded]).next()', 'MALFORMED a[0].b.c.d 8'],
  read: ['Deep.read(new Reader(padded))', 'MALFORMED a[0].b.c.d 8'],
  embed: ['Deep.embed(padded)', 'MALFORMED a[0].b.c.d 8'],
  'a secret': ['Deep.secret().decode(padded)', 'MALFORMED a[0].b.c.d 8'],
  encode: ['Deep.encode(wrong)', 'WRONG_TYPE a[0].b.c.d undefined'],
  encodeAll: ['Deep.encodeAll([wrong])', 'WRONG_TYPE [0].a[0].b.c.d undefined'],
  encodeChunks: ['Deep.encodeChunks(wrong)', 'WRONG_TYPE a[0].b.c.d undefined'],
  write: ['Deep.write(new Writer(64), wrong)', 'WRONG_TYPE a[0].b.c.d undefined'],
  preencode: ['Deep.preencode(wrong)', 'WRONG_TYPE a[0].b.c.d undefined'],
};

test.each([true, false])('each refusal makes one Error, with a stack; code generation: %s', (codeGeneration) => {
  const calls = Object.entries(CALLS).map(([name, [call]]) => `['${name}', () => ${call}]`);
  const source = `
    let made = 0;
    globalThis.Error = class extends Error {
      constructor(...args) {
        super(...args);
        made++;
      }
    };
    const { configure, Reader, t, Writer } = await import('redder');
    configure({ codeGeneration: ${codeGeneration} });
    const Inner = t.set({ b: t.choice({ c: t.sequence({ d: t.integer() }) }) });
    const Deep = t.sequence({ a: t.sequenceOf(Inner) });
    const padded = Buffer.from('300a30083106300402020001', 'hex');
    const mistagged = Buffer.from('300a30083106300404020001', 'hex');
    const wrong = { a: [{ b: { c: { d: 'text' } } }] };
    for (const [name, call] of [${calls}]) {
      made = 0;
      try {
        await call();
      } catch (error) {
        const isWhole = error instanceof Error && error.stack.startsWith('Asn1Error: ' + error.message + '\\n    at ');
        console.log(name + ':', error.code, error.path, String(error.offset), String(made), String(isWhole));
      }
    }`;
  const expected = Object.entries(CALLS).map(([name, [, place]]) => `${name}: ${place} 1 true`);
  expect(runModule(source).split('\n')).toEqual(expected);
});
