import { typeErrors } from '../support/typescript.js';

// Right code compiles, and each line after a @ts-expect-error does not.

const SOURCES = {
  'a key that is an extensible ENUMERATED': `
    const id = t.enumerated({ flag: 1 }, { extensible: true });
    const Message = t.sequence({ id, value: t.definedBy('id', { 1: t.boolean() }) });
    Message.encode({ id: 'flag', value: true });
    const message = Message.decode(der);
    if (message.id === 'flag') Message.encode(message);
    // @ts-expect-error: the value may be bytes, and no number tells
    if (message.id === 1) message.value satisfies boolean;`,
  'a key that is an OID mapped to names': `
    const id = t.oid().map({ encode: (_name: string) => '1.2', decode: (): string => 'flag' });
    const Message = t.sequence({ id, value: t.definedBy('id', { '1.2': t.boolean() }) });
    Message.encode({ id: 'flag', value: true });
    const message = Message.decode(der);
    if (message.id === 'flag') Message.encode(message);
    // @ts-expect-error: the key is no OID
    if (message.id === '1.2') message.value satisfies boolean;`,
  'a field that is optional on a condition': `
    declare const condition: boolean;
    const Message = t.sequence({ id: condition ? t.integer().optional() : t.integer() });
    Message.decode(der).id satisfies number | undefined;
    // @ts-expect-error: it may be absent
    Message.decode(der).id satisfies number;`,
  'the pieces of encodeChunks in a Blob': `
    new Blob(t.octetString().encodeChunks(der));`,
  'a key from a file in WebCrypto': `
    import { readDer } from 'redder/pem';
    import { readCertificate } from 'redder/pki';
    void crypto.subtle.importKey('spki', readDer('text'), 'Ed25519', true, ['verify']);
    void crypto.subtle.importKey('spki', readCertificate('text').publicKey, 'Ed25519', true, ['verify']);`,
  'what is new in schemas': `
    const Token = t.sequence({ day: t.date().cardTag(0x9f02), signed: t.encoded(t.null()), rest: t.rest() });
    Token.prepare() satisfies 'generated' | 'fallback';
    Token.decode(der) satisfies { day: string; signed: Uint8Array; rest: Uint8Array };
    // @ts-expect-error: a DATE is text
    t.date().encode(new Date());`,
};

let errors;
beforeAll(() => {
  const sources = Object.values(SOURCES).map(
    (code) => `import { t } from 'redder'; const der = new Uint8Array(); ${code}`,
  );
  errors = typeErrors(sources, { noUnusedLocals: false, lib: ['lib.es2022.d.ts', 'lib.dom.d.ts'] });
});

test.each(Object.keys(SOURCES).map((name, index) => [name, `source${index}.ts`]))('%s', (_, file) => {
  expect(errors.filter((error) => error.includes(file) || !/source\d/.test(error))).toEqual([]);
});
