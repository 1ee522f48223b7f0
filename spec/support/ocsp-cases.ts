import * as pki from '../../lib/pki/index.js';
import {
  addUnusedBit,
  AT,
  critical,
  flipSignatureBit,
  goodPair,
  inDays,
  inSeconds,
  issuedBy,
  LENGTH_ROWS,
  PAIR_ROWS,
  strangerLike,
  STRICTER,
  unknownExtension,
} from './pki-cases.js';
import { certIdOf, certificateOf, extensionsOf, keyFor, keyIdOf, nameOf, ocspResponseOf } from './pki-messages.js';

const NONCE = Buffer.alloc(16, 1);
const REVOKED = { revoked: { revocationTime: inDays(-5), revocationReason: 'keyCompromise' } };

function signAs(made, { key, name }, { pick }) {
  made.response.signer = key;
  made.response.responderID = pick({ byName: name }, { byKey: keyIdOf(key) });
}

/** Has a delegate sign, and returns the description of its certificate. */
function delegate(made, choices) {
  const extensions = { extKeyUsage: ['1.3.6.1.5.5.7.3.9'], keyUsage: ['digitalSignature'] };
  const responder = issuedBy(made.ca, keyFor('responder', 'P-256'), 'Responder', 2n, extensions);
  made.response.carried = [responder];
  signAs(made, responder, choices);
  return responder;
}

function good(choices) {
  const { pick } = choices;
  const { ca, leaf } = goodPair(choices);
  const hash = pick('sha1', 'sha256');
  const answerFor = (serialNumber, certStatus) => ({
    certID: certIdOf(ca, serialNumber, hash),
    certStatus,
    thisUpdate: inSeconds(pick(0, -3600)),
    nextUpdate: inDays(pick(1, 7)),
  });
  const answer = answerFor(leaf.serialNumber, { good: null });
  const neighbour = answerFor(leaf.serialNumber + 1n, pick(REVOKED, { good: null }));
  const answers = pick([answer, neighbour], [neighbour, answer]);
  const response = { producedAt: AT, answers, extensions: { ocspNonce: NONCE }, carried: pick([], [ca]) };
  const made = { ca, leaf, hash, answer, neighbour, response, nonce: NONCE };
  signAs(made, ca, choices);
  return made;
}

function filesOf({ ca, leaf, hash, response, nonce, finish }) {
  const requestList = [{ reqCert: certIdOf(ca, leaf.serialNumber, hash) }];
  const requestExtensions = extensionsOf({ ocspNonce: nonce });
  return {
    hash,
    issuer: certificateOf(ca),
    certificate: certificateOf(leaf),
    request: pki.OcspRequest.encode({ tbsRequest: { requestList, requestExtensions } }),
    response: finish(ocspResponseOf(response)),
  };
}

const withDelegate = (change) => (made, choices) => change(delegate(made, choices), made, choices);
const answerAgain = (changes) => (made) => made.response.answers.push({ ...made.answer, ...changes });

const ANSWERED = [
  ['nothing', 'good', () => {}],
  ['a delegate signs', 'good', delegate],
  [
    "a delegate has the CA's own name",
    'good',
    withDelegate((responder, { ca, response }) => {
      responder.name = ca.name;
      response.responderID = { byName: ca.name };
    }),
  ],
  [
    'its purpose is critical',
    'good',
    withDelegate(({ extensions }) => (extensions.extKeyUsage = critical('extKeyUsage', extensions.extKeyUsage))),
  ],
  [
    'an unrelated certificate is damaged',
    'good',
    withDelegate((_, { leaf, response }) => {
      const extensions = { id: { extnID: '2.5.29.14', extnValue: Uint8Array.of(1) } };
      response.carried.unshift({ ...leaf, extensions });
    }),
  ],
  ['the request has no nonce', 'good', (made) => delete made.nonce],
  [
    "the responder's clock is ahead",
    'good',
    ({ answer }) => Object.assign(answer, { thisUpdate: inSeconds(300), nextUpdate: inDays(1) }),
  ],
  ['there is no nextUpdate', 'good', ({ answer }) => delete answer.nextUpdate],
  ['it is revoked', 'revoked', ({ answer }) => (answer.certStatus = REVOKED)],
  [
    'it is revoked and has expired',
    'revoked',
    ({ answer, leaf }) => (answer.certStatus = REVOKED) && (leaf.notAfter = inDays(-1)),
  ],
  ['it is unknown', 'unknown', ({ answer }) => (answer.certStatus = { unknown: null })],
  ['a second answer says revoked', 'revoked', answerAgain({ certStatus: REVOKED }), STRICTER],
  ['a second answer says unknown', 'unknown', answerAgain({ certStatus: { unknown: null } }), STRICTER],
];

const DELEGATION = [
  ['is not carried', /does not carry/, (_, { response }) => (response.carried = [])],
  ['is from another CA', /responder's certificate was issued by/, (responder) => (responder.issuer = nameOf('Other'))],
  ['is forged', /signature on the responder's/, (responder) => (responder.signer = strangerLike(responder.signer))],
  ['has no purpose', /OCSPSigning/, ({ extensions }) => delete extensions.extKeyUsage],
  [
    'has another purpose',
    /OCSPSigning/,
    ({ extensions }, _, { pick }) => (extensions.extKeyUsage = [pick('1.3.6.1.5.5.7.3.1', '2.5.29.37.0')]),
  ],
  ['may not sign', /keyUsage of the responder/, ({ extensions }) => (extensions.keyUsage = ['keyAgreement']), STRICTER],
  ['has expired', /responder's certificate expired/, (responder) => (responder.notAfter = inDays(-1))],
  ['is not valid yet', /responder's certificate is not valid/, (responder) => (responder.notBefore = inDays(1))],
  [
    'has an unknown critical extension',
    /responder's.*1\.2\.3\.4/,
    ({ extensions }) => (extensions.own = unknownExtension(true)),
  ],
  ['did not sign', /signature on the response/, ({ key }, { response }) => (response.signer = strangerLike(key))],
  ['is not the one named', /does not carry/, (_, { response }) => (response.responderID = { byName: nameOf('Other') })],
  ['is one of 65', /^TOO_LARGE/, (responder, { response }) => (response.carried = Array(65).fill(responder)), STRICTER],
].map(([name, outcome, change, note]) => [`the delegate ${name}`, outcome, withDelegate(change), note]);

const REFUSED = [
  ['the status is an error', /error tryLater/, ({ response }) => (response.status = 'tryLater')],
  ['the type is another', /^MALFORMED.*basic/, ({ response }) => (response.type = '1.2.3')],
  ['the version is 2', /^UNSUPPORTED.*version 2/, ({ response }) => (response.version = 1), STRICTER],
  [
    'another key signed',
    /signature on the response/,
    ({ response }) => (response.signer = strangerLike(response.signer)),
  ],
  ['the signature is damaged', /signature on the response/, ({ response }) => (response.edit = flipSignatureBit)],
  ['the signature has an unused bit', /signature on the response/, ({ response }) => (response.edit = addUnusedBit)],
  ['another key is named', /does not carry/, ({ response }) => (response.responderID = { byKey: Buffer.alloc(20) })],
  [
    'the certificate vouches for itself',
    /OCSPSigning/,
    (made, choices) => {
      made.response.carried = [made.leaf];
      return signAs(made, made.leaf, choices);
    },
  ],
  ['the ID has another serial number', /not about this/, ({ answer }) => (answer.certID.serialNumber += 256n)],
  ['the ID has another name', /not about this/, ({ answer }) => (answer.certID.issuerNameHash[0] ^= 1)],
  ['the ID has another key', /not about this/, ({ answer }) => (answer.certID.issuerKeyHash[0] ^= 1)],
  ['the ID has an unknown hash', /not about this/, ({ answer }) => (answer.certID.hashAlgorithm.algorithm = '1.2.3')],
  ['the nonce is another', /nonce of another/, ({ response }) => (response.extensions.ocspNonce = Buffer.alloc(16))],
  ['the nonce is missing', /response has none/, ({ response }) => delete response.extensions.ocspNonce, STRICTER],
  [
    'it has expired',
    /response expired/,
    ({ answer }) => Object.assign(answer, { thisUpdate: inDays(-2), nextUpdate: inDays(-1) }),
  ],
  [
    'it has just expired',
    /response expired/,
    ({ answer }) => Object.assign(answer, { thisUpdate: inDays(-2), nextUpdate: inSeconds(-1) }),
    STRICTER,
  ],
  [
    'a second answer has expired',
    /response expired/,
    answerAgain({ thisUpdate: inDays(-2), nextUpdate: inDays(-1) }),
    STRICTER,
  ],
  [
    'it is from the future',
    /thisUpdate.*future/,
    ({ answer }) => Object.assign(answer, { thisUpdate: inSeconds(301), nextUpdate: inDays(1) }),
    STRICTER,
  ],
  [
    'it is from tomorrow',
    /thisUpdate.*future/,
    ({ answer }) => Object.assign(answer, { thisUpdate: inDays(1), nextUpdate: inDays(2) }),
  ],
  [
    'it was produced in the future',
    /producedAt.*future/,
    ({ response }) => (response.producedAt = inDays(1)),
    STRICTER,
  ],
  [
    'it ends before it starts',
    /before its thisUpdate/,
    ({ answer }) => Object.assign(answer, { thisUpdate: inSeconds(20), nextUpdate: inSeconds(10) }),
  ],
  [
    'it is old and has no nextUpdate',
    /over a day old/,
    ({ answer }) => Object.assign(answer, { thisUpdate: inSeconds(-86_401), nextUpdate: undefined }),
    STRICTER,
  ],
  [
    'it has an unknown critical extension',
    /the response has.*1\.2\.3\.4/,
    ({ response }) => (response.extensions.own = unknownExtension(true)),
    STRICTER,
  ],
  [
    'an answer has an unknown critical extension',
    /an answer.*1\.2\.3\.4/,
    ({ answer, neighbour }, { pick }) => (pick(answer, neighbour).extensions = { own: unknownExtension(true) }),
    STRICTER,
  ],
  [
    'it has an extension twice',
    /^MALFORMED.*twice/,
    ({ response }) =>
      Object.assign(response.extensions, { one: unknownExtension(false), two: unknownExtension(false) }),
    STRICTER,
  ],
];

/** `openssl ocsp` takes the certificate's serial number, and looks at little else in it. */
const pairRows = PAIR_ROWS.map(([name, outcome, change]) => [name, outcome, change, STRICTER]);

export const OCSP_CASES = {
  good,
  filesOf,
  rows: [...ANSWERED, ...pairRows, ...DELEGATION, ...REFUSED, ...LENGTH_ROWS],
  verify: ({ response, certificate, issuer, request }) =>
    pki.verifyOcspResponse(response, { certificate, issuer, request, at: AT }).status,
};
