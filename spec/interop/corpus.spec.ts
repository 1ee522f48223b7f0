import { dump } from '../../lib/index.js';
import * as pki from '../../lib/pki/index.js';
import { EXTENSIONS } from '../../lib/pki/schemas/extensions.js';
import { hex } from '../support/helpers.js';
import { readShared, sharedFiles } from '../support/shared.js';

const SCHEMAS = {
  cert: pki.Certificate,
  cms: pki.ContentInfo,
  crl: pki.CertificateList,
  csr: pki.CertificationRequest,
  'ocsp-request': pki.OcspRequest,
  'ocsp-response': pki.OcspResponse,
  pkcs8: pki.PrivateKeyInfo,
  spki: pki.SubjectPublicKeyInfo,
};
const SIGNED_DATA = '1.2.840.113549.1.7.2';
const filesIn = (root) =>
  sharedFiles(root, /^(?!lenient)[^.]+$/).flatMap((kind) => sharedFiles(`${root}/${kind}`).map((name) => [kind, name]));

function roundTrip(schema, der) {
  const value = schema.decode(der);
  expect(hex(schema.encode(value))).toBe(hex(der));
  return value;
}

test.each(filesIn('corpus'))('%s/%s decodes strictly and encodes back unchanged', (kind, name) => {
  const der = readShared('corpus', kind, name);
  const value = roundTrip(SCHEMAS[kind], der);
  if (value.contentType === SIGNED_DATA) roundTrip(pki.SignedData, value.content);
  expect(dump(der)).not.toMatch(/^stopped/m);

  const extensions = value.tbsCertificate?.extensions ?? value.tbsCertList?.crlExtensions ?? [];
  for (const [extension, { oid }] of Object.entries(EXTENSIONS)) {
    const found = extensions.find(({ extnID }) => extnID === oid);
    if (found)
      expect(
        pki.createExtension(extension, pki.findExtension(extensions, extension), found.critical).extnValue,
      ).toEqual(found.extnValue);
  }
});

test.each(filesIn('corpus/lenient'))('lenient/%s/%s decodes as BER', (kind, name) => {
  const value = SCHEMAS[kind].decode(readShared('corpus/lenient', kind, name), { rules: 'ber' });
  expect(Object.keys(value)).toContain(kind === 'cms' ? 'content' : 'tbsCertificate');
});
