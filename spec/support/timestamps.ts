import { createHash, sign } from 'node:crypto';
import { t } from '../../lib/index.js';
import {
  AlgorithmIdentifier,
  Attribute,
  Certificate,
  ContentInfo,
  createExtension,
  Extensions,
  GeneralName,
  parseName,
  SignedData,
} from '../../lib/pki/index.js';
import { certified, newKey } from './authority.js';
import { bytes } from './helpers.js';

// Timestamps put together from their parts, so that any one part can be spoilt and the rest still holds.

const BER = { rules: 'ber' };
const DAY = 86_400_000;
const TST_INFO = '1.2.840.113549.1.9.16.1.4';
const ECDSA_WITH_SHA256 = '1.2.840.10045.4.3.2';
const TIME_STAMPING = '1.3.6.1.5.5.7.3.8';
const CODE_SIGNING = '1.3.6.1.5.5.7.3.3';
const HASH_OIDS = {
  md5: '1.2.840.113549.2.5',
  sha1: '1.3.14.3.2.26',
  sha256: '2.16.840.1.101.3.4.2.1',
  sha384: '2.16.840.1.101.3.4.2.2',
  sha512: '2.16.840.1.101.3.4.2.3',
  'sha3-256': '2.16.840.1.101.3.4.2.8',
};
const UNKNOWN_CRITICAL = { extnID: '2.999.7', critical: true, extnValue: bytes('0500') };

const Imprint = t.sequence({ algorithm: AlgorithmIdentifier, digest: t.octetString() });
const Request = t.sequence({
  version: t.integer(),
  imprint: Imprint,
  policy: t.oid().optional(),
  nonce: t.bigint().optional(),
  extensions: Extensions.implicit(0).optional(),
});
const Info = t.sequence({
  version: t.integer(),
  policy: t.oid(),
  imprint: Imprint,
  serialNumber: t.bigint(),
  time: t.visibleString().implicit(24, 'universal'),
  nonce: t.bigint().optional(),
  tsa: GeneralName.explicit(0).optional(),
  extensions: Extensions.implicit(1).optional(),
});
const Response = t.sequence({ status: t.sequence({ status: t.integer() }), token: t.any().optional() });
const IssuerSerial = t.sequence({ issuer: t.sequenceOf(GeneralName), serialNumber: t.bigint() });
const SigningCertificate = t.sequence({
  ids: t.sequenceOf(t.sequence({ hash: t.octetString(), issuerSerial: IssuerSerial.optional() })),
});

export const digestOf = (hash, data) => createHash(hash).update(data).digest();
export const imprintOf = (hash, data) => ({ algorithm: { algorithm: HASH_OIDS[hash] }, digest: digestOf(hash, data) });
export const encodeRequest = (fields) => Request.encode({ version: 1, ...fields });
const timeText = (time) => new Date(time).toISOString().replace(/[-:T]|\.\d+/g, '');
const flipped = (data, index) => Uint8Array.from(data, (byte, at) => (at === index % data.length ? byte ^ 1 : byte));

export const ca = certified('CN=Timestamp CA', { ca: true });
const authority = certified('CN=Clock', { issuer: ca, extKeyUsage: ['timeStamping'] });
const stranger = certified('CN=Stranger', { extKeyUsage: ['timeStamping'] });
const otherKey = newKey();

/** The authority's certificate with other fields, signed anew by the CA. */
function reissue({ extensions, notBefore, notAfter }, serialNumber = 77n) {
  const certificate = Certificate.decode(authority.certificate);
  Object.assign(certificate.tbsCertificate, {
    serialNumber,
    validity: { notBefore: new Date(notBefore), notAfter: new Date(notAfter) },
    extensions: Object.values(extensions).filter(Boolean),
  });
  const { value, sourceOf } = Certificate.decodeWithSource(Certificate.encode(certificate));
  const signature = sign('sha256', sourceOf(value, 'tbsCertificate'), ca.key);
  return Certificate.encode({ ...certificate, signatureValue: { bytes: signature, unusedBits: 0 } });
}

/** A plan for a timestamp that holds, varied in all that may vary. */
export function goodPlan({ below, pick }) {
  const content = Buffer.from(`content ${below(1e6)}`);
  const hash = pick(['sha1', 'sha256', 'sha384', 'sha512']);
  const nonce = pick([undefined, 0n, BigInt(below(1e9)) << 40n]);
  const time = Date.UTC(2025, 0, 1 + below(365), 0, 0, below(86400));
  const ownNames = [{ directoryName: parseName('CN=Clock') }, { directoryName: parseName('CN=CLOCK') }];
  const usages = [['digitalSignature'], ['nonRepudiation'], ['digitalSignature', 'nonRepudiation']];
  return {
    content,
    hash,
    time,
    at: time + below(3) * DAY,
    /** What the caller gives to tell the content by. */
    given: pick(['content', 'digest', 'request']),
    isBareToken: below(2) === 0,
    status: below(2),
    request: { imprint: imprintOf(hash, content), nonce, policy: pick([undefined, '2.999.1']) },
    info: {
      version: 1,
      policy: '2.999.1',
      imprint: imprintOf(hash, content),
      serialNumber: BigInt(below(1e9)),
      time: timeText(time),
      nonce,
      tsa: pick([undefined, { dNSName: 'clock.example' }, ...ownNames]),
      extensions: pick([undefined, [{ ...UNKNOWN_CRITICAL, critical: false }]]),
    },
    certificate: {
      notBefore: time - below(3) * DAY,
      notAfter: time + 200 * DAY,
      extensions: {
        extKeyUsage: createExtension('extKeyUsage', [TIME_STAMPING], true),
        keyUsage: pick([undefined, ...usages.map((usage) => createExtension('keyUsage', usage))]),
        subjectAltName: createExtension('subjectAltName', [{ dNSName: 'clock.example' }], below(2) === 0),
      },
    },
    binding: pick(['sha1', 'sha256']),
    hasIssuerSerial: below(2) === 0,
    carriesCertificate: below(2) === 0,
    contentType: TST_INFO,
    key: authority.key,
    position: below(1e6),
  };
}

function bindingAttribute(plan, certificate) {
  const { issuer, serialNumber } = Certificate.decode(certificate).tbsCertificate;
  const issuerSerial = { issuer: [{ directoryName: issuer }], serialNumber: plan.boundSerial ?? serialNumber };
  const id = {
    hash: digestOf(plan.binding, plan.bindsAnother ? reissue(plan.certificate, 78n) : certificate),
    issuerSerial: plan.hasIssuerSerial ? issuerSerial : undefined,
  };
  const type = `1.2.840.113549.1.9.16.2.${plan.binding === 'sha1' ? 12 : 47}`;
  return { type, values: [SigningCertificate.encode({ ids: plan.bindsNone ? [] : [id] })] };
}

function tokenOf(plan, certificate) {
  const info = Info.encode(plan.info);
  const signedAttrs = [
    { type: '1.2.840.113549.1.9.3', values: [t.oid().encode(plan.contentType)] },
    { type: '1.2.840.113549.1.9.4', values: [t.octetString().encode(digestOf('sha256', info))] },
    ...(plan.binding ? [bindingAttribute(plan, certificate)] : []),
  ];
  const { issuer, serialNumber } = Certificate.decode(certificate).tbsCertificate;
  const signer = {
    version: 1,
    sid: { issuerAndSerialNumber: { issuer, serialNumber } },
    digestAlgorithm: { algorithm: HASH_OIDS.sha256 },
    signedAttrs,
    signatureAlgorithm: { algorithm: ECDSA_WITH_SHA256 },
    signature: sign('sha256', t.setOf(Attribute).encode(signedAttrs), plan.key),
  };
  const signedData = {
    version: 3,
    digestAlgorithms: [signer.digestAlgorithm],
    encapContentInfo: { eContentType: plan.contentType, eContent: { octets: info } },
    certificates: plan.carriesCertificate ? [certificate] : undefined,
    signerInfos: [signer],
  };
  plan.afterSigning?.(signedData);
  return ContentInfo.encode({ contentType: '1.2.840.113549.1.7.2', content: SignedData.encode(signedData) }, BER);
}

/** The file that a plan describes, and the options for verifyTimestamp. */
export function build(plan) {
  const certificate = reissue(plan.certificate);
  const token = tokenOf(plan, certificate);
  const response = { status: { status: plan.status }, token: plan.hasNoToken ? undefined : token };
  const whole = plan.isBareToken ? token : Response.encode(response);
  const given = {
    content: plan.content,
    digest: digestOf(plan.hash, plan.content),
    request: encodeRequest(plan.request),
  };
  const certificates = [plan.accepted ?? certificate];
  return {
    file: plan.cut ? whole.subarray(0, 1 + (plan.position % (whole.length - 1))) : whole,
    options: { certificates, at: new Date(plan.at), [plan.given]: given[plan.given], ...plan.options },
  };
}

const set = (fields) => (plan) => Object.assign(plan, fields);
const setInfo = (fields) => (plan) => Object.assign(plan.info, fields);
const setExtension = (name, extension) => (plan) => (plan.certificate.extensions[name] = extension);
const afterSigning = (change) => (plan) => (plan.afterSigning = (signedData) => change(signedData, plan));
const purposes = (list, critical) => setExtension('extKeyUsage', createExtension('extKeyUsage', list, critical));
const keyUsage = (list) => setExtension('keyUsage', createExtension('keyUsage', list));

/** Spoils a plan in which the caller gives `given`. */
const withGiven = (given, spoil) => (plan) => {
  plan.given = given;
  spoil(plan);
};

function otherImprint(plan) {
  plan.info.imprint.digest = flipped(plan.info.imprint.digest, plan.position);
}

function nonces(asked, answered) {
  return withGiven('request', (plan) => {
    plan.request.nonce = asked;
    plan.info.nonce = answered;
  });
}

/** Each way to spoil one thing: its name, the change to a good plan, and what the refusal says. */
export const SPOILS = [
  ['a rejection that has a token', set({ isBareToken: false, status: 2 }), /no timestamp: rejection/],
  ['a revocation warning', set({ isBareToken: false, status: 4 }), /no timestamp: revocationWarning/],
  ['an unknown status', set({ isBareToken: false, status: -1 }), /no timestamp: status -1/],
  ['no token', set({ isBareToken: false, hasNoToken: true }), /has no token/],
  ['a file that is cut short', set({ cut: true }), /past the end|base64|hex/],

  ['another content', withGiven('content', otherImprint), /another content/],
  ['another digest', withGiven('digest', otherImprint), /another digest/],
  ["another digest than the request's", withGiven('request', otherImprint), /than the request's/],
  [
    "another hash than the request's",
    withGiven('request', (plan) => {
      plan.request.imprint = imprintOf('sha256', plan.content);
      plan.info.imprint = { ...plan.request.imprint, algorithm: { algorithm: HASH_OIDS['sha3-256'] } };
    }),
    /than the request's/,
  ],
  ['another hash than the caller wants', set({ options: { hash: 'sha224' } }), /not sha224/],
  ['MD5', withGiven('content', (plan) => (plan.info.imprint = imprintOf('md5', plan.content))), /not supported/],
  ['parameters of the hash', (plan) => (plan.info.imprint.algorithm.parameters = bytes('020100')), /parameters/],
  [
    'a digest that is too short',
    withGiven('request', ({ info, request }) => (info.imprint.digest = request.imprint.digest = bytes('01'))),
    /length of sha/,
  ],
  ['another nonce', nonces(5n, 6n), /nonce/],
  ['no nonce', nonces(0n, undefined), /nonce/],
  ["another policy than the request's", withGiven('request', (plan) => (plan.request.policy = '2.999.2')), /policy/],
  ['another policy than the caller wants', set({ options: { policy: '2.999.2' } }), /policy/],

  ['version 2', setInfo({ version: 2 }), /version 1/],
  ['a time with no zone', (plan) => (plan.info.time = plan.info.time.slice(0, -1)), /no zone/],
  ['a critical extension', setInfo({ extensions: [UNKNOWN_CRITICAL] }), /timestamp has the critical extension/],
  ['an extension twice', setInfo({ extensions: Array(2).fill({ ...UNKNOWN_CRITICAL, critical: false }) }), /twice/],
  ["another authority's name", setInfo({ tsa: { directoryName: parseName('CN=Other') } }), /another authority/],
  ["another authority's host", setInfo({ tsa: { dNSName: 'other.example' } }), /another authority/],

  ['another type of content', set({ contentType: '1.2.840.113549.1.7.1' }), /this is a CMS signature|is not a TSTInfo/],
  ['no content', afterSigning((data) => delete data.encapContentInfo.eContent), /does not carry/],
  [
    'a changed serial number',
    afterSigning((data, { info }) => {
      data.encapContentInfo.eContent.octets = Info.encode({ ...info, serialNumber: info.serialNumber + 1n });
    }),
    /digest that was signed/,
  ],
  [
    'a changed signature',
    afterSigning(({ signerInfos: [signer] }, plan) => (signer.signature = flipped(signer.signature, plan.position))),
    /does not verify/,
  ],
  ['another key', set({ key: otherKey }), /does not verify/],
  ['an authority that is not accepted', set({ accepted: stranger.certificate }), /that you accept/],
  ['two signers', afterSigning(({ signerInfos }) => signerInfos.push(signerInfos[0])), /exactly one signer/],
  ['no signer', afterSigning(({ signerInfos }) => signerInfos.pop()), /exactly one signer/],
  [
    'an unlisted digest',
    afterSigning((data) => (data.digestAlgorithms = [{ algorithm: HASH_OIDS.sha1 }])),
    /not among those that the message lists/,
  ],
  [
    'an unknown listed digest',
    afterSigning((data) => data.digestAlgorithms.push({ algorithm: '2.999.3' })),
    /2\.999\.3/,
  ],
  ['a broken carried certificate', afterSigning((data) => (data.certificates = [bytes('3000')])), /certificates\[0\]/],
  ['a broken carried CRL', afterSigning((data) => (data.crls = [bytes('3000')])), /crls\[0\]/],

  ['no signingCertificate', set({ binding: undefined }), /no signingCertificate/],
  ['an empty signingCertificate', set({ bindsNone: true }), /signingCertificate|certs/],
  ['a signingCertificate of another certificate', set({ bindsAnother: true }), /signingCertificate/],
  ['a signingCertificate of another serial', set({ hasIssuerSerial: true, boundSerial: 78n }), /signingCertificate/],

  ['no extKeyUsage', setExtension('extKeyUsage', undefined), /lacks the extKeyUsage/],
  ['another extKeyUsage', purposes([CODE_SIGNING], true), /lacks the extKeyUsage/],
  ['a second extKeyUsage', purposes([TIME_STAMPING, CODE_SIGNING], true), /beside timeStamping/],
  ['an extKeyUsage that is not critical', purposes([TIME_STAMPING], false), /not critical/],
  ['a keyUsage that also enciphers', keyUsage(['digitalSignature', 'keyEncipherment']), /keyUsage other/],
  ['an empty keyUsage', keyUsage([]), /keyUsage other/],
  ['a critical extension in the certificate', setExtension('other', UNKNOWN_CRITICAL), /certificate has the critical/],
  [
    'an extension twice in the certificate',
    ({ certificate: { extensions } }) => (extensions.one = extensions.two = { ...UNKNOWN_CRITICAL, critical: false }),
    /twice/,
  ],
  ['a time before the certificate', (plan) => (plan.info.time = timeText(plan.certificate.notBefore - 1000)), /Z$/],
  ['a time after the certificate', (plan) => (plan.info.time = timeText(plan.certificate.notAfter + 1000)), /Z$/],
  ['a certificate that has expired', (plan) => (plan.at = plan.certificate.notAfter), /option "at"/],
  ['a certificate that is not valid yet', (plan) => (plan.at = plan.certificate.notBefore - 1000), /option "at"/],
];

export const SEED = Number(process.env.FUZZ_SEED ?? 3161);

/** `count` plans for each spoil, and three times as many good ones. */
export function plansFrom(seed, count) {
  let draws = 0;
  const below = (limit) => digestOf('sha1', `${seed} ${draws++}`).readUInt32BE() % limit;
  const random = { below, pick: (items) => items[below(items.length)] };
  const unspoilt = ['nothing', () => {}, undefined];
  return [unspoilt, unspoilt, unspoilt, ...SPOILS].flatMap(([name, spoil, message]) =>
    Array.from({ length: count }, () => {
      const plan = goodPlan(random);
      spoil(plan);
      return { name, plan, message };
    }),
  );
}
