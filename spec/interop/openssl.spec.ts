import { t } from '../../lib/index.js';
import { encodePem } from '../../lib/pem/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter as nextUpdate, notBefore, pem, SIGNING_KINDS } from '../support/authority.js';
import { bytes, hex } from '../support/helpers.js';
import { workshop } from '../support/programs.js';
import { VECTORS } from '../support/vectors.js';

const { read, write, run } = workshop();

describe('asn1parse', () => {
  function parse(der) {
    write({ value: der });
    return run('openssl asn1parse -inform DER -in value').trimEnd().split('\n');
  }

  test('finds the length of every vector, and nothing wrong', () => {
    const encodings = VECTORS.map(([type, value]) => t[type]().encode(value));
    const lines = parse(t.sequenceOf(t.any()).encode(encodings));
    const lengths = lines.flatMap(
      (line) =>
        /d=1 +hl=(\d+) l= *(\d+)/
          .exec(line)
          ?.slice(1)
          .reduce((sum, part) => sum + Number(part), 0) ?? [],
    );
    expect(lengths).toEqual(encodings.map(({ length }) => length));
    expect(lines.join()).not.toMatch(/BAD|Error/);
  });

  test.each([
    ['INTEGER:-129', t.integer(), -129],
    ['INTEGER:-0x10000000000000000000001', t.bigint(), -(2n ** 88n) - 1n],
    ['OID:2.25.340282366920938463463374607431768211455', t.oid(), '2.25.340282366920938463463374607431768211455'],
    ['IMPLICIT:1000P,BOOLEAN:TRUE', t.boolean().implicit(1000, 'private'), true],
    ['EXPLICIT:31A,OCTWRAP,NULL', t.containing(t.null()).explicit(31, 'application'), null],
    ['FORMAT:BITLIST,BITSTRING:1,9', t.namedBits({ a: 1, b: 9 }), ['a', 'b']],
    ['FORMAT:UTF8,UNIVERSALSTRING:é😀', t.universalString(), 'é😀'],
    ['GENERALIZEDTIME:20500101000000.25Z', t.generalizedTime(), new Date('2050-01-01T00:00:00.250Z')],
  ])('makes the same bytes of %s', (description, schema, value) => {
    run('openssl asn1parse -noout -out made -genstr', description);
    expect(hex(schema.encode(value))).toBe(hex(read('made')));
    expect(schema.decode(read('made'))).toEqual(value);
  });

  test("reads CER's indefinite lengths and chunks", () => {
    const lines = parse(t.sequence({ text: t.ia5String() }).encode({ text: 'a'.repeat(2001) }, { rules: 'cer' }));
    expect(lines.map((line) => /\bl= *(\w+) +\w+: +(\w+)/.exec(line).slice(1).join(' '))).toEqual([
      'inf SEQUENCE',
      'inf IA5STRING',
      '1000 OCTET',
      '1000 OCTET',
      '1 OCTET',
      '0 EOC',
      '0 EOC',
    ]);
  });
});

describe.each(SIGNING_KINDS)('what is signed by %s', (_, type, options) => {
  const root = certified('CN=Root,O=Example,C=NZ', { key: newKey(type), ca: true, ...options });
  const leafOptions = { issuer: root, keyUsage: ['digitalSignature'], dnsNames: ['a.example'], ...options };
  const good = certified('CN=good', { ...leafOptions, key: newKey(type), serialNumber: 1 });
  const revoked = certified('CN=revoked', { ...leafOptions, serialNumber: bytes('ff01') });
  const signing = { key: root.key, issuer: root.certificate, ...options };
  const revocation = { serialNumber: 0xff01, revocationDate: notBefore, reason: 'keyCompromise' };
  beforeAll(() => write({ root: pem(root), good: pem(good), revoked: pem(revoked) }));

  test('passes verify -x509_strict', () => {
    expect(run('openssl verify -x509_strict -check_ss_sig -verify_hostname a.example -CAfile root good')).toBe(
      'good: OK\n',
    );
  });

  test('as a CRL, stops the revoked leaf and no other', () => {
    const check = (name, entries) => {
      write({ crl: encodePem('X509 CRL', pki.createCrl({ ...signing, nextUpdate, revoked: entries })) });
      return run(`openssl verify -x509_strict -crl_check -CAfile root -CRLfile crl ${name}`);
    };
    expect(check('revoked', [])).toBe('revoked: OK\n');
    expect(check('good', [revocation])).toBe('good: OK\n');
    expect(() => check('revoked', [revocation])).toThrow('certificate revoked');
  });

  test('passes req -verify', () => {
    write({
      request: pki.createCertificationRequest({ key: good.key, subject: 'CN=é', ipAddresses: ['::1'], ...options }),
    });
    expect(run('openssl req -verify -inform DER -in request -noout -text -nameopt utf8')).toMatch(
      /verify OK[^]*CN=é[^]*IP Address:0:0:0:0:0:0:0:1/,
    );
  });

  test.each(['the CA', 'a delegate'])('passes ocsp, answered by %s', (who) => {
    const delegate = certified('CN=OCSP', { issuer: root, key: good.key, extKeyUsage: ['OCSPSigning'], ...options });
    run('openssl ocsp -issuer root -cert good -sha256 -cert revoked -reqout request');
    const response = pki.createOcspResponse({
      ...signing,
      ...(who === 'a delegate' && { key: delegate.key, responder: delegate.certificate }),
      request: read('request'),
      responses: [
        { serialNumber: 1, status: 'good' },
        { ...revocation, status: 'revoked' },
      ],
      nextUpdate,
    });
    write({ response });
    expect(run('openssl ocsp -reqin request -respin response -CAfile root -verify_other root')).toBe(
      'Response verify OK\n',
    );
    const report = run(
      'openssl ocsp -respin response -no_nonce -CAfile root -issuer root -cert good -sha256 -cert revoked',
    );
    expect(report).toMatch(/verify OK[^]*good: good[^]*revoked: revoked[^]*Reason: keyCompromise/);
  });

  // OpenSSL 3.0 has no Ed25519 in CMS.
  if (type === 'ed25519') return;
  test.each([
    {},
    { detached: true },
    { signedAttributes: false },
    { detached: true, signedAttributes: false, identifyBy: 'keyIdentifier' },
  ])('passes cms -verify with %j', (form) => {
    write({
      content: 'signed\nwords',
      message: pki.createCmsSignature({ ...good, content: Buffer.from('signed\nwords'), ...options, ...form }),
    });
    run(
      `openssl cms -verify -binary -inform DER -in message -CAfile root -out verified${form.detached ? ' -content content' : ''}`,
    );
    expect(String(read('verified'))).toBe('signed\nwords');
  });
});
