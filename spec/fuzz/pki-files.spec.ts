import { encodePem } from '../../lib/pem/index.js';
import { kindsOfFile } from '../../lib/pki/files/wrong-kind.js';
import {
  createCertificateBundle,
  createPkcs12,
  createTimestampRequest,
  createTimestampResponse,
  readCertificates,
  readPkcs12,
  verifyTimestamp,
} from '../../lib/pki/index.js';
import { certified, pem } from '../support/authority.js';
import { accepts, fuzz, mutateBytes, mutateText } from '../support/fuzzing.js';
import { hex } from '../support/helpers.js';
import * as parts from '../support/pfx.js';

const authority = certified('CN=Clock', { extKeyUsage: ['timeStamping'] });
const { key, certificate } = authority;
const password = 'secret';
const limits = { password, maxIterations: 300 };

/** Now and then the file stays whole, so that success is tried too. */
const damaged = (random, file) => (random.below(50) === 0 ? file : mutateBytes(random, file));

const pfxFiles = ['modern', 'legacy'].map((profile) =>
  createPkcs12({ ...authority, password, profile, iterations: 1 }),
);
fuzz('readPkcs12 gives what was written, or an Asn1Error', (random) =>
  accepts(damaged(random, random.pick(pfxFiles)), (file) => {
    const contents = readPkcs12(file, limits);
    expect([contents.key.equals(key), contents.certificates.map(hex)]).toEqual([true, [hex(certificate)]]);
  }),
);

// With no MAC in the way, the damage reaches the bags and the ciphers.
const bags = [parts.certificateBag(certificate, parts.named('a'), parts.withId(1)), parts.bag(6, parts.sequence())];
const unprotected = [
  parts.pfxOf([parts.plainSafe(...bags, parts.keyBag(key, parts.withId(1)))]),
  parts.pfxOf([parts.encryptedSafe({ password }, ...bags), parts.plainSafe(parts.shroudedKeyBag(key, { password }))]),
];
fuzz('readPkcs12 of a file with no MAC', (random) =>
  accepts(damaged(random, random.pick(unprotected)), (file) => readPkcs12(file, limits)),
);

const p7b = createCertificateBundle([certificate, certificate]);
const bundle = pem(authority) + encodePem('PKCS7', p7b) + encodePem('TRUSTED CERTIFICATE', certificate);
fuzz('readCertificates', (random) =>
  accepts(random.below(2) ? mutateBytes(random, p7b) : mutateText(random, bundle), readCertificates),
);

const request = createTimestampRequest({ content: certificate, policy: '2.999.1' });
const respond = (asked) => createTimestampResponse({ ...authority, request: asked, policy: '2.999.1', accuracy: 1500 });
const response = respond(request);
const verify = (file) => verifyTimestamp(file, { request, certificates: [certificate] });
const { token, time, serialNumber } = verify(response);

fuzz('verifyTimestamp gives what was signed, or an Asn1Error', (random) =>
  accepts(damaged(random, random.pick([response, token])), (file) => {
    expect(verify(file)).toMatchObject({ time, serialNumber, accuracy: 1500 });
  }),
);

fuzz('createTimestampResponse', (random) => accepts(mutateBytes(random, request), respond));

fuzz('telling the kind of a file never throws', (random) => {
  const [kind] = kindsOfFile(mutateBytes(random, random.pick([...pfxFiles, p7b, request, response, certificate])));
  return kind !== undefined;
});
