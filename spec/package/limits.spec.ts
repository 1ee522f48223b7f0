import { runModule } from '../support/helpers.js';

// Each runs in a process with a 64 MiB heap, which work in proportion to the excess would exhaust.
const PRELUDE = `
  import { dump, messageLength, t, Writer } from 'redder';
  import { compileModules } from 'redder/notation';
  import { decodePem, encodePem } from 'redder/pem';
  import { parseName } from 'redder/pki';
  import { parsePolicy } from 'redder/tpm';
  const MiB = 2 ** 20;
  const BER = { rules: 'ber' };
  const hex = (text) => Buffer.from(text, 'hex');
  const value = (tag, length, fill) => {
    const bytes = Buffer.alloc(6 + length, fill).fill(1, 5 + length);
    bytes.writeUInt32BE(length, bytes.writeUInt16BE(256 * tag + 0x84));
    return bytes;
  };
  const Nested = t.sequenceOf(t.lazy(() => Nested));
  const compile = (body) => compileModules('M DEFINITIONS ::= BEGIN ' + body + ' END');
  const chain = (count, link) => Array.from({ length: count }, (_, index) => link('T' + index, 'T' + (index + 1))).join(' ');
  const json = (text) => compile('T ::= INTEGER').fromJson('T', text);
`;

test.each([
  ['a claimed length', 'TRUNCATED', `t.octetString().decode(hex('04847fffffff00'))`],
  ['a length of 2 GiB', 'TOO_LARGE', `messageLength(hex('048480000000'))`],
  ['a tag number', 'TOO_LARGE', `t.any().decode(Buffer.alloc(9 * MiB, 0xff))`],
  ['a bigint', 'TOO_LARGE', `t.bigint().decode(value(2, 50 * MiB, 1), BER)`],
  ['an integer', 'UNREPRESENTABLE', `t.integer().decode(value(2, 9 * MiB, 1), BER)`],
  ['an OID', 'TOO_LARGE', `t.oid().decode(value(6, 50 * MiB, 1), BER)`],
  ['an arc', 'TOO_LARGE', `t.oid().decode(value(6, 60000, 0x81), BER)`],
  ['a REAL', 'TOO_LARGE', `t.real().decode(value(9, 50 * MiB, 0x80), BER)`],
  ['a time', 'TOO_LARGE', `t.generalizedTime().decode(value(24, 50 * MiB, 0x31), BER)`],
  ['a string', 'TOO_LARGE', `t.utf8String().decode(value(12, 257 * MiB, 0), BER)`],
  ['nesting', 'TOO_DEEP', `Nested.decode(Buffer.alloc(9 * MiB, '3080', 'hex'), BER)`],
  [
    'nesting past the stack',
    'TOO_DEEP',
    `Nested.decode(Buffer.alloc(9 * MiB, '3080', 'hex'), { ...BER, maxDepth: 1e9 })`,
  ],
  ['nested chunks', 'TOO_DEEP', `t.octetString().decode(Buffer.alloc(9 * MiB, '2480', 'hex'), BER)`],
  ['nesting in dump', 'TOO_DEEP', `dump(Buffer.alloc(9 * MiB, '3080', 'hex'), { onError(error) { throw error; } })`],
  ['a cyclic value', 'TOO_DEEP', `const list = []; list.push(list); Nested.encode(list, { maxDepth: 1e9 })`],
  ['a capacity', 'INVALID_ARGUMENT', `new Writer(2 ** 31)`],
  ['a message', 'BUFFER_FULL', `t.octetString().encode(new Uint8Array(2 ** 31))`],
  ['a schema without end', 'INVALID_SCHEMA', `const make = () => t.sequenceOf(t.lazy(make)); make().encode([])`],
  ['PEM text', 'TOO_LARGE', `decodePem(Buffer.alloc(257 * MiB))`],
  ['PEM content', 'TOO_LARGE', `encodePem('A', Buffer.alloc(129 * MiB))`],
  ['a name', 'TOO_LARGE', `parseName('CN=a,'.repeat(MiB))`],
  ['policy text', 'TOO_LARGE', `parsePolicy(Buffer.alloc(17 * MiB, '\\n'))`],
  ['module text', 'TOO_LARGE', `compileModules(Buffer.alloc(5 * MiB, '{'))`],
  ['a token', 'TOO_LARGE', `compile('T ::= ' + 'A'.repeat(MiB))`],
  ['nested types', 'TOO_DEEP', `compile('T ::= ' + 'SET OF '.repeat(500000))`],
  ['nested brackets', 'TOO_DEEP', `compile('T ::= INTEGER ' + '('.repeat(4000000))`],
  ['a chain of types', 'TOO_DEEP', `compile(chain(5000, (a, b) => a + ' ::= SET OF ' + b) + ' T5000 ::= NULL')`],
  [
    'types that double',
    'TOO_LARGE',
    `compile(chain(40, (a, b) => a + ' ::= SET { COMPONENTS OF ' + b + ', COMPONENTS OF ' + b + ' }') + ' T40 ::= SET {}')`,
  ],
  ['instances without end', 'TOO_DEEP', `compile('P { X } ::= SET OF P { SET OF X } T ::= P { NULL }')`],
  [
    'instances that double',
    'TOO_LARGE',
    `compile('P { X } ::= SEQUENCE { a P { SET OF X }, b P { [0] X } } T ::= P { NULL }')`,
  ],
  [
    'parameters that double',
    'TOO_LARGE',
    `compile(chain(40, (a, b) => a + ' { X } ::= ' + b + ' { SEQUENCE { a X, b X } }') + ' T40 { X } ::= X T ::= T0 { NULL }')`,
  ],
  [
    'an OID that doubles',
    'TOO_LARGE',
    `compile(chain(40, (a, b) => 'o' + a + ' OBJECT IDENTIFIER ::= { o' + b + ' o' + b + ' }') + ' oT40 OBJECT IDENTIFIER ::= { 1 2 }')`,
  ],
  ['JSON text', 'TOO_LARGE', `json(Buffer.alloc(129 * MiB))`],
  ['nested JSON', 'TOO_DEEP', `json('['.repeat(9 * MiB))`],
  ['a JSON integer', 'TOO_LARGE', `json('1'.repeat(9 * MiB))`],
])('%s past its limit is refused with %s', (_, code, action) => {
  const source = `${PRELUDE} try { ${action} } catch (error) { console.log(error.name, error.code); }`;
  expect(runModule(source, ['--max-old-space-size=64'])).toBe(`Asn1Error ${code}`);
});
