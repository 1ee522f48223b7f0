import { generateKeyPairSync } from 'node:crypto';
import { t } from '../../lib/index.js';
import * as pki from '../../lib/pki/index.js';
import { certified, newKey, notAfter } from '../support/authority.js';
import { ascii, bytes, errorOf, hex } from '../support/helpers.js';
import { certificateOf, nameOf, NULL } from '../support/pki-messages.js';

const ca = certified('CN=Root', { ca: true });
const key = newKey();
const signing = { key: ca.key, issuer: ca.certificate, notAfter };
const issue = (options) => pki.createCertificate({ ...signing, publicKey: key, subject: 'CN=Leaf', ...options });
const request = (options) => pki.createCertificationRequest({ key, subject: 'CN=Leaf', ...options });
const tbsOf = (der) => pki.Certificate.decode(der).tbsCertificate;
const extensionNamesOf = (der) => (tbsOf(der).extensions ?? []).map(({ extnID }) => pki.oidNames[extnID]).sort();

describe('subjectName', () => {
  const asked = pki.readCertificationRequest(request({ subject: nameOf('A', 'printableString') }));
  const commonNameOf = (der) => hex(tbsOf(der).subject[0][0].value);

  test('keeps a PrintableString, as the subject or in a request that is spread', () => {
    expect(commonNameOf(issue({ subject: asked.subjectName }))).toBe('130141');
    expect(commonNameOf(issue(asked))).toBe('130141');
    expect(hex(pki.readCertificate(issue(asked)).subjectName[0][0].value)).toBe('130141');
  });

  test('never overrides the subject that the CA chose', () => {
    expect(commonNameOf(issue({ ...asked, subject: 'CN=B' }))).toBe('0c0142');
    expect(tbsOf(issue({ ...asked, subject: undefined, dnsNames: ['example.org'] })).subject).toEqual([]);
  });
});

describe('another profile', () => {
  test('omitExtensions leaves out each default', () => {
    const defaults = ['authorityKeyIdentifier', 'basicConstraints', 'subjectKeyIdentifier'];
    for (const name of defaults) {
      expect(extensionNamesOf(issue({ omitExtensions: [name] }))).toEqual(defaults.filter((each) => each !== name));
    }
    expect(tbsOf(issue({ omitExtensions: defaults })).extensions).toBeUndefined();
    expect(extensionNamesOf(issue({ ca: true, omitExtensions: ['keyUsage'] }))).toEqual(defaults);
    expect(errorOf(() => issue({ omitExtensions: ['basicConstraint'] })).path).toBe('omitExtensions[0]');
  });

  test('checkProfile: false allows keyCertSign with no cA, as OPC UA has it', () => {
    const keyUsage = ['digitalSignature', 'keyCertSign'];
    expect(errorOf(() => issue({ keyUsage })).path).toBe('keyUsage');
    expect(pki.readCertificate(issue({ keyUsage, checkProfile: false }))).toMatchObject({ ca: false, keyUsage });
  });

  test('an extension that is there twice is refused even so', () => {
    const extensions = [false, true].map((cA) => pki.createExtension('basicConstraints', { cA }));
    expect(errorOf(() => issue({ extensions, checkProfile: false })).path).toMatch(/^extensions/);
  });
});

describe('the attributes of a request', () => {
  const attributes = [{ type: '1.2.3', values: [NULL] }];

  test.each([
    ['sesame', `1306${ascii('sesame')}`],
    ['é_', '0c03c3a95f'],
  ])('the challengePassword %s has the string type of RFC 2985', (challengePassword, encoded) => {
    const der = request({ challengePassword, attributes, dnsNames: ['example.org'] });
    expect(hex(der)).toMatch(new RegExp(`06092a864886f70d01090731..${encoded}`));
    expect(pki.readCertificationRequest(der)).toMatchObject({ challengePassword, attributes });
  });

  test('do not reach the certificate', () => {
    const asked = pki.readCertificationRequest(request({ challengePassword: 'sesame', attributes }));
    expect(hex(issue(asked))).not.toContain(ascii('sesame'));
  });

  test.each([
    ['challengePassword', { challengePassword: '' }],
    ['challengePassword', { challengePassword: 'a'.repeat(256) }],
    ['attributes[1]', { attributes: [...attributes, ...attributes] }],
    ['attributes[0]', { attributes: [{ type: '1.2.3', values: [] }] }],
    ['attributes[0]', { attributes: [{ type: '1.2.840.113549.1.9.14', values: [bytes('3000')] }] }],
  ])('a bad %s is refused (%#)', (path, options) => expect(errorOf(() => request(options)).path).toBe(path));
});

test.each(['P-256', 'P-384', 'P-521', 'secp256k1'])('only a point that is on %s is certified', (namedCurve) => {
  const good = generateKeyPairSync('ec', { namedCurve }).publicKey.export({ type: 'spki', format: 'der' });
  expect(Buffer.from(pki.readCertificate(issue({ publicKey: good })).publicKey)).toEqual(good);
  for (let back = 1; back <= 64; back++) {
    const publicKey = Buffer.from(good);
    publicKey[publicKey.length - back] ^= 1;
    expect(errorOf(() => issue({ publicKey })).path).toBe('publicKey');
  }
});

describe('reading what other CAs issue', () => {
  const name = nameOf('A');
  const plain = { key, signer: key, name, issuer: name, serialNumber: 1n, notBefore: notAfter, notAfter };
  const read = (part, options) => pki.readCertificate(certificateOf({ ...plain, ...part }), options);

  test('an extension that is there twice is refused', () => {
    const [no, yes] = [false, true].map((cA) => pki.createExtension('basicConstraints', { cA }));
    expect(errorOf(() => read({ extensions: { yes, no } })).message).toMatch(/twice/);
    const unknown = { extnID: '1.2.3', extnValue: NULL };
    expect(errorOf(() => read({ extensions: { one: unknown, two: unknown } })).message).toMatch(/twice/);
  });

  test('a NUL in an alternative name is escaped', () => {
    const subjectAltName = [{ dNSName: 'a\0b' }, { rfc822Name: 'a\0b' }, { uniformResourceIdentifier: 'a\0b' }];
    const { dnsNames, emailAddresses, uris } = read({ extensions: { subjectAltName } });
    expect([...dnsNames, ...emailAddresses, ...uris]).toEqual(Array(3).fill('a\\00b'));
  });

  test.each([
    ['CN=*.example.org', '2.5.4.3', bytes(`130d${ascii('*.example.org')}`)],
    ['jurisdictionST=Otago', '1.3.6.1.4.1.311.60.2.1.2', t.utf8String().encode('Otago')],
    ['tcg-at-tpmModel=SLB', '2.23.133.2.2', t.utf8String().encode('SLB')],
  ])('%s is text', (text, type, value) => expect(read({ name: [[{ type, value }]] }).subject).toBe(text));

  test('an empty subjectAltName reads under lenient rules', () => {
    const extensions = { empty: { extnID: '2.5.29.17', extnValue: bytes('3000') } };
    expect(errorOf(() => read({ extensions })).message).toMatch(/lenient/);
    expect(read({ extensions }, { rules: 'lenient' }).dnsNames).toEqual([]);
  });
});
