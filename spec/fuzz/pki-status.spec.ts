import * as pki from '../../lib/pki/index.js';
import { certified, notAfter as nextUpdate } from '../support/authority.js';
import { accepts, fuzz, mutateBytes } from '../support/fuzzing.js';

const ca = certified('CN=Root', { ca: true });
const { key, certificate: issuer } = ca;
const { certificate } = certified('CN=Leaf', { issuer: ca, serialNumber: 7 });
const revocation = { revocationDate: new Date('2024-01-01'), reason: 'superseded' };
const REVOKED = { status: 'revoked', ...revocation };

/** Now and then the file stays whole, so that success is tried too. */
const damaged = (random, file) => (random.below(50) === 0 ? file : mutateBytes(random, file));

const revoked = [6, 7, 8].map((serialNumber) => ({ serialNumber, ...revocation }));
const crl = pki.createCrl({ key, issuer, nextUpdate, revoked });

fuzz('checkRevocation gives what was signed, or an Asn1Error', (random) =>
  accepts(damaged(random, crl), (crls) => expect(pki.checkRevocation(certificate, { issuer, crls })).toEqual(REVOKED)),
);

fuzz('findRevoked finds what decoding the whole CRL finds', (random) =>
  accepts(damaged(random, crl), (file) => {
    const entry = pki.findRevoked(file, 7);
    const { revokedCertificates } = pki.CertificateList.decode(file, { rules: 'ber' }).tbsCertList;
    expect(entry !== undefined).toBe(revokedCertificates.some(({ userCertificate }) => userCertificate === 7n));
  }),
);

const request = pki.createOcspRequest({ issuer, serialNumbers: [7, 8], nonce: true });
const delegate = certified('CN=OCSP', { issuer: ca, extKeyUsage: ['OCSPSigning'] });
const responses = [{ key }, { key: delegate.key, responder: delegate.certificate }].map((signer) =>
  pki.createOcspResponse({ ...signer, issuer, request, nextUpdate, responses: [{ serialNumber: 7, ...REVOKED }] }),
);

fuzz('verifyOcspResponse gives what was signed, or an Asn1Error', (random) =>
  accepts(damaged(random, random.pick(responses)), (file) => {
    expect(pki.verifyOcspResponse(file, { certificate, issuer, request })).toEqual(REVOKED);
  }),
);

fuzz('a request that readOcspRequest takes can be answered', (random) =>
  accepts(damaged(random, request), (file) => {
    const { serialNumbers, others } = pki.readOcspRequest(file, { issuer });
    const own = serialNumbers.map((serialNumber) => ({ serialNumber, status: 'good' }));
    const answers = [...own, ...others.map((certID) => ({ certID, status: 'unknown' }))];
    expect(() => pki.createOcspResponse({ key, issuer, request: file, responses: answers })).not.toThrow();
  }),
);
