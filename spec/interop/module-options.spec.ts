import { X509Certificate } from 'node:crypto';
import { compileModules, toJson } from '../../lib/notation/index.js';
import { errorOf, hex } from '../support/helpers.js';
import { moduleOf } from '../support/modules.js';
import { CLASSES } from '../support/object-cases.js';
import { workshop } from '../support/programs.js';
import { readShared, sharedFiles } from '../support/shared.js';

// The options of compileModules, with Erlang and OpenSSL as judges. Erlang has no time types and ignores CONTAINING.

const { read, run, write } = workshop();

function compileProtocol(protocol, options) {
  const names = sharedFiles(`protocols/${protocol}`, /\.asn1?$/);
  const sources = names.map((name) => ({ name, text: readShared('protocols', protocol, name) }));
  return compileModules(sources, options);
}

const OPERATIONS = `Code ::= CHOICE { national [0] INTEGER, private [1] INTEGER }
  OP ::= CLASS { &code Code UNIQUE, &Type }
  Ops OP ::= { { &code national:1, &Type IA5String } | { &code private:1, &Type BOOLEAN } }
  T ::= SEQUENCE { code OP.&code ({Ops}), value OP.&Type ({Ops}{@code}) }`;

test.each([
  ['padded bits', 'T ::= BIT STRING { a(0), b(1) } (SIZE (16))', { padNamedBits: true }, ['a'], '[a]'],
  [
    'a key inside another field',
    `T ::= SEQUENCE { header SEQUENCE { id KIND.&id ({Kinds}) }, value KIND.&Type ({Kinds}{@header.id}) } ${CLASSES}`,
    { followNested: true },
    { header: { id: '1.2.1' }, value: true },
    "{'T',{'T_header',{1,2,1}},true}",
  ],
  ['one alternative of a key', OPERATIONS, {}, { code: { national: 1n }, value: 'a' }, `{'T',{national,1},"a"}`],
  ['the other, with its number', OPERATIONS, {}, { code: { private: 1n }, value: true }, "{'T',{private,1},true}"],
  [
    'the forms of a value',
    'T ::= SEQUENCE { a [0] OCTET STRING, b [1] INTEGER { two(2) }, c [2] INTEGER, d [3] SEQUENCE { n NULL } }',
    { as: { 'T.a': 'text', 'T.b': 'named', 'T.c': 'unsigned', 'T.d': 'encoded' } },
    { a: 'é', b: 'two', c: Uint8Array.of(255), d: Uint8Array.of(0xa3, 2, 5, 0) },
    "{'T',<<195,169>>,two,255,{'T_d','NULL'}}",
  ],
])("Erlang's compiler writes the same for %s", (_, body, options, value, term) => {
  const text = moduleOf(body, 'IMPLICIT TAGS');
  write({ 'M.asn1': text });
  const encode = `ok = asn1ct:compile("M", [ber]), {ok, B} = 'M':encode('T', ${term})`;
  run('erl -noshell -eval', `${encode}, ok = file:write_file("erlang.der", B), halt().`);
  const der = new Uint8Array(read('erlang.der'));

  const { T } = compileModules(text, options).types;
  expect(hex(T.encode(value))).toBe(hex(der));
  expect(T.decode(der)).toEqual(value);
});

describe("with OpenSSL's files", () => {
  beforeAll(() =>
    run('openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=A -keyout a.key -out a.pem'),
  );

  test('followNested opens the ECDSA signature in the BIT STRING of a certificate', () => {
    const der = new X509Certificate(read('a.pem')).raw;
    const [, offset] = /(\d+):d=1 .*BIT STRING/.exec(run('openssl asn1parse -in a.pem'));
    const parsed = run('openssl asn1parse -in a.pem -strparse', offset);
    const [r, s] = Array.from(parsed.matchAll(/INTEGER +:(\w+)/g), ([, digits]) => BigInt(`0x${digits}`));

    const { types, fromJson } = compileProtocol('pkix-2009-5912', { followNested: true, only: ['Certificate'] });
    const certificate = types.Certificate.decode(der);
    expect(certificate.signature).toEqual({ r, s });
    expect(hex(types.Certificate.encode(fromJson('Certificate', toJson(certificate))))).toBe(hex(der));
  });

  test("the modules of RFC 5911 read and write attached content once it is 'encoded'", () => {
    write({ 'content.txt': 'Hello' });
    run('openssl cms -sign -nodetach -binary -in content.txt -signer a.pem -inkey a.key -outform der -out signed.der');
    const only = ['CryptographicMessageSyntax-2009.ContentInfo'];
    const contentInfo = (as?) => compileProtocol('cms-2010-6268', { only, as }).types[only[0]];
    expect(errorOf(() => contentInfo().decode(read('signed.der'))).path).toMatch('eContent');

    const ContentInfo = contentInfo({ 'EncapsulatedContentInfo.eContent': 'encoded' });
    const message = ContentInfo.decode(read('signed.der'));
    expect(Buffer.from(message.content.encapContentInfo.eContent).toString()).toBe('Hello');
    write({ 'again.der': ContentInfo.encode(message) });
    expect(run('openssl cms -verify -noverify -inform der -in again.der')).toMatch(/successful\nHello$/);
  });
});
