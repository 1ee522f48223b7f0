import { commandIn } from '../support/command.js';
import { readShared, sharedFiles } from '../support/shared.js';

const redder = commandIn('.');

test.each([
  ['corpus/cert', /Certificate/],
  ['corpus/crl', /CertificateList/],
  ['corpus/csr', /CertificationRequest/],
  ['corpus/cms', /ContentInfo/],
  ['corpus/ocsp-request', /OCSPRequest/],
  ['corpus/ocsp-response', /OCSPResponse/],
  ['corpus/pkcs8', /PrivateKeyInfo/],
  ['corpus/spki', /SubjectPublicKeyInfo/],
  ['pkcs12', /PFX/],
])('every file of %s is recognised, and fits its type', async (folder, type) => {
  const strangers = [];
  for (const name of sharedFiles(folder, /^(?!README|SOURCES)/)) {
    if (/^ocsp-(\w+_)?D3\./.test(name)) continue; // an empty list of extensions, which RFC 5280 4.1 forbids
    const { status, text } = await redder('dump --names', { input: readShared(folder, name) });
    const misfit = /! does not fit.*/.exec(text)?.[0];
    if (status !== 0 || misfit || !type.test(text.split('\n')[0])) strangers.push(`${name}: ${misfit}`);
  }
  expect(strangers).toEqual([]);
});
