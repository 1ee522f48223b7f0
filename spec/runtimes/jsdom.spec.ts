/** @jest-environment jsdom */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// jsdom has no TextEncoder, TextDecoder or structuredClone, and its typed arrays are not those of Node's own modules.
// The built package is loaded as a user's test would load it.

const entries = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')).exports;
const load = (subpath) => jest.requireActual(join(__dirname, '../..', entries[subpath].require));
const hex = (bytes) => Buffer.from(bytes).toString('hex');

test('this is jsdom', () => {
  expect(navigator.userAgent).toContain('jsdom');
  expect(typeof TextDecoder).toBe('undefined');
});

test.each(Object.keys(entries).filter((subpath) => !subpath.endsWith('.json')))('%s loads', (subpath) => {
  expect(Object.keys(load(subpath)).length).toBeGreaterThan(0);
});

test('schemas encode, decode and stream', async () => {
  const { dump, t } = load('.');
  const Message = t.sequence({ id: t.oid(), names: t.setOf(t.utf8String()), when: t.utcTime() });
  const der = Message.encode({ id: '2.999.1', names: ['é', 'a'], when: new Date(0) });
  expect(hex(der)).toBe('301d060388370131070c01610c02c3a9170d3730303130313030303030305a');

  const value = { id: '2.999.1', names: ['a', 'é'], when: new Date(0) };
  for (const bytes of [der, Buffer.from(der), der.slice().buffer]) expect(Message.decode(bytes)).toEqual(value);
  expect((await Message.decodeStream([der.subarray(0, 5), der.subarray(5)]).next()).value).toEqual(value);
  expect(dump(der)).toContain('UTF8String "é"');
});

test('long text is right, and bad text is refused', () => {
  const { t } = load('.');
  const text = `\ufeff${'я😀'.repeat(500)}`;
  const der = t.utf8String().encode(text);
  expect(hex(der)).toBe(`0c820bbb${hex(Buffer.from(text))}`);
  expect(t.utf8String().decode(der)).toBe(text);

  const refusal = (code) => expect.objectContaining({ name: 'Asn1Error', code });
  expect(() => t.utf8String().encode(`${text}\ud800`)).toThrow(refusal('INVALID_VALUE'));
  expect(() => t.utf8String().decode(Uint8Array.of(...der.subarray(0, -1), 0xff))).toThrow(refusal('INVALID_VALUE'));
});

test('PEM is written, and read from a file in UTF-16', () => {
  const { encodePem, readDer } = load('./pem');
  const pem = encodePem('EXAMPLE', Uint8Array.of(0x30, 3, 2, 1, 5));
  expect(pem).toContain('\nMAMCAQU=\n');
  expect(hex(readDer(Buffer.from(`\ufeff${pem}`, 'utf16le')))).toBe('3003020105');
});

test('a module is compiled from bytes, and takes JSON', () => {
  const { compileModules, toJson } = load('./notation');
  const { types, fromJson } = compileModules(
    Buffer.from('M DEFINITIONS ::= BEGIN T ::= SEQUENCE { a UTF8String } END'),
  );
  const der = types.T.encode(fromJson('T', Buffer.from('{ "a": "é" }')));
  expect(hex(der)).toBe('30040c02c3a9');
  expect(JSON.parse(toJson(types.T.decode(der)))).toEqual({ a: 'é' });
});

test('a certificate is made, and Node verifies it', () => {
  const { generateKeyPairSync, X509Certificate } = jest.requireActual('node:crypto');
  const { createCertificate, readCertificate } = load('./pki');
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const der = createCertificate({
    key: privateKey,
    subject: 'CN=Zoë',
    ca: true,
    notAfter: new Date(Date.now() + 86_400_000),
  });
  expect(new X509Certificate(der).verify(publicKey)).toBe(true);
  expect(readCertificate(der).subject).toBe('CN=Zoë');
});
