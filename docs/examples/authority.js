// A small CA: it takes a request, issues a certificate, revokes it, and says so in a CRL and over OCSP.
import assert from 'node:assert/strict';
import { createPublicKey, generateKeyPair, X509Certificate } from 'node:crypto';
import { promisify } from 'node:util';
import { encodePem } from 'redder/pem';
import * as pki from 'redder/pki';

const newKey = async () => (await promisify(generateKeyPair)('ec', { namedCurve: 'P-256' })).privateKey;
const inDays = (days) => new Date(Date.now() + days * 86_400_000);

const key = await newKey();
const issuer = pki.createCertificate({ key, subject: 'CN=Example Root,O=Example', ca: true, notAfter: inDays(3650) });

// A request proves that its sender holds the key. What the certificate says is the CA's own decision.
const request = pki.createCertificationRequest({ key: await newKey(), subject: 'CN=example.org' });
const { publicKey } = pki.readCertificationRequest(request);
const leaf = pki.createCertificate({
  key,
  issuer,
  publicKey,
  dnsNames: ['example.org'],
  extKeyUsage: ['serverAuth'],
  notAfter: inDays(90),
});
assert(new X509Certificate(leaf).verify(createPublicKey(key)));
console.log(encodePem('CERTIFICATE', leaf));

const { serialNumber } = pki.readCertificate(leaf);
const revocation = { serialNumber, revocationDate: new Date(), reason: 'superseded' };
console.log(encodePem('X509 CRL', pki.createCrl({ key, issuer, nextUpdate: inDays(7), revoked: [revocation] })));

const response = pki.createOcspResponse({ key, issuer, responses: [{ ...revocation, status: 'revoked' }] });
console.log(pki.OcspResponse.decode(response).responseBytes.response.tbsResponseData.responses[0].certStatus);
