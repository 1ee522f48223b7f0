import * as pki from '../../lib/pki/index.js';
import {
  addUnusedBit,
  AT,
  critical,
  flipSignatureBit,
  goodPair,
  inDays,
  inSeconds,
  LENGTH_ROWS,
  OTHER_ALGORITHM,
  PAIR_ROWS,
  strangerLike,
  STRICTER,
  unknownExtension,
} from './pki-cases.js';
import { certificateOf, crlOf, keyIdOf, nameOf } from './pki-messages.js';

/** The note for what OpenSSL handles only with -extended_crl and -use_deltas. */
export const EXTENDED = 'extended';

const point = (url) => ({ fullName: [{ uniformResourceIdentifier: `http://ca.test/${url}` }] });
const SOME_REASONS = ['keyCompromise', 'cACompromise', 'aACompromise'];
const OTHER_REASONS = [
  'affiliationChanged',
  'superseded',
  'cessationOfOperation',
  'certificateHold',
  'privilegeWithdrawn',
];

function good(choices) {
  const { below, pick } = choices;
  const { ca, leaf } = goodPair(choices);
  leaf.extensions.cRLDistributionPoints = [{ distributionPoint: point('1.crl') }];
  const neighbours = [leaf.serialNumber + 1n, leaf.serialNumber + 256n, leaf.serialNumber * 256n, -leaf.serialNumber];
  const entries = neighbours.slice(below(3)).map((serialNumber) => ({
    serialNumber,
    revocationDate: inDays(-5),
    extensions: pick({}, { reasonCode: 'superseded' }, { invalidityDate: inDays(-6), own: unknownExtension(false) }),
  }));
  const crl = {
    issuer: ca.name,
    signer: ca.key,
    thisUpdate: inSeconds(pick(0, -3600)),
    nextUpdate: inSeconds(pick(1, 3600)),
    entries,
    extensions: { authorityKeyIdentifier: { keyIdentifier: keyIdOf(ca.key) }, cRLNumber: 10n },
  };
  return { ca, leaf, crl, crls: [crl] };
}

function filesOf({ ca, leaf, crls, finish }) {
  return { issuer: certificateOf(ca), certificate: certificateOf(leaf), crls: crls.map((crl) => finish(crlOf(crl))) };
}

const scope = (value) => (made) => (made.crl.extensions.issuingDistributionPoint = value);

function list({ leaf, crl }, reasonCode, on = crl) {
  const entry = { serialNumber: leaf.serialNumber, revocationDate: inDays(-5), extensions: { reasonCode } };
  on.entries.splice(on.entries.length >> 1, 0, entry);
  return entry;
}

/** Adds a CRL that lists nothing. It is later than the first unless `changes` say otherwise. */
function addCrl({ crl, crls }, extensions, changes) {
  crl.thisUpdate = inSeconds(-3600);
  const added = { ...crl, thisUpdate: inSeconds(-60), entries: [], ...changes };
  added.extensions = { ...crl.extensions, cRLNumber: 11n, ...extensions };
  crls.push(added);
  return added;
}

/** A hold, and a delta CRL that lifts it. */
function holdAndDelta(made, extensions, changes) {
  made.leaf.extensions.freshestCRL = [{ distributionPoint: point('delta.crl') }];
  list(made, 'certificateHold');
  return list(made, 'removeFromCRL', addCrl(made, { deltaCRLIndicator: 10n, ...extensions }, changes));
}

const ANSWERED = [
  ['nothing', 'good', () => {}],
  ['the list is empty', 'good', ({ crl }) => (crl.entries = [])],
  ['the CRL spells its issuer another way', 'good', ({ crl }) => (crl.issuer = nameOf(' TEST  ca', 'printableString'))],
  ['it has an unknown extension', 'good', ({ crl }) => (crl.extensions.own = unknownExtension(false))],
  ['it is for end entities', 'good', scope({ onlyContainsUserCerts: true })],
  ["it is the certificate's shard", 'good', scope({ distributionPoint: point('1.crl') })],
  [
    'its shard has a relative name',
    'good',
    ({ ca, leaf, crl }) => {
      const [rdn] = nameOf('Shard');
      const fullName = [{ directoryName: [...ca.name, rdn] }];
      leaf.extensions.cRLDistributionPoints.push({ distributionPoint: { fullName } });
      crl.extensions.issuingDistributionPoint = { distributionPoint: { nameRelativeToCRLIssuer: rdn } };
    },
  ],
  [
    'another CA lists the serial number',
    'good',
    (made) =>
      list(made, 'superseded', addCrl(made, {}, { issuer: nameOf('Other'), signer: strangerLike(made.ca.key) })),
  ],
  [
    'two CRLs share the reasons',
    'good',
    (made) => {
      scope({ onlySomeReasons: SOME_REASONS })(made);
      addCrl(made, { issuingDistributionPoint: { onlySomeReasons: OTHER_REASONS } });
    },
    EXTENDED,
  ],
  ['a later CRL drops a hold', 'good', (made) => list(made, 'certificateHold') && addCrl(made)],
  [
    'a later CRL with no number drops a hold',
    'good',
    (made) => list(made, 'certificateHold') && addCrl(made, { cRLNumber: undefined }),
  ],
  [
    'an expired CRL had it on hold',
    'good',
    (made) => list(made, 'certificateHold', addCrl(made, {}, { thisUpdate: inDays(-2), nextUpdate: inDays(-1) })),
  ],
  [
    'a future CRL revokes it later',
    'good',
    (made) => {
      const future = addCrl(made, {}, { thisUpdate: inDays(2), nextUpdate: inDays(3) });
      list(made, 'superseded', future).revocationDate = inDays(1);
    },
  ],
  ['a delta lifts a hold', 'good', (made) => holdAndDelta(made), EXTENDED],

  ['it is listed', 'revoked', (made, { pick }) => list(made, pick(undefined, 'keyCompromise', 'certificateHold'))],
  [
    'it is listed with the reason code 7',
    'revoked',
    (made) => list(made, { extnID: '2.5.29.21', extnValue: Uint8Array.of(10, 1, 7) }),
  ],
  ['it is listed and has expired', 'revoked', (made) => list(made) && (made.leaf.notAfter = inDays(-1))],
  ['only the later CRL lists it', 'revoked', (made) => list(made, 'superseded', addCrl(made))],
  ['only the earlier CRL lists it', 'revoked', (made) => list(made, 'superseded') && addCrl(made), STRICTER],
  [
    'a future CRL shows that it was revoked by then',
    'revoked',
    (made) => list(made, 'superseded', addCrl(made, {}, { thisUpdate: inDays(2), nextUpdate: inDays(3) })),
    STRICTER,
  ],
  [
    'only a delta lists it',
    'revoked',
    (made) => list(made, undefined, addCrl(made, { deltaCRLIndicator: 10n })),
    STRICTER,
  ],
  ['it is listed twice', 'revoked', (made) => list(made, 'removeFromCRL') && list(made, 'superseded'), STRICTER],
  [
    'a CRL with a lower number drops a hold',
    'revoked',
    (made) => list(made, 'certificateHold') && addCrl(made, { cRLNumber: 9n }),
    STRICTER,
  ],
  [
    'an earlier CRL with a higher number drops a hold',
    'revoked',
    (made) => list(made, 'certificateHold') && addCrl(made, {}, { thisUpdate: inDays(-1) }),
  ],
  [
    'an earlier CRL with no number drops a hold',
    'revoked',
    (made) => list(made, 'certificateHold') && addCrl(made, { cRLNumber: undefined }, { thisUpdate: inDays(-1) }),
  ],
  [
    'a CRL for other reasons lacks a hold',
    'revoked',
    (made) =>
      list(made, 'certificateHold') && addCrl(made, { issuingDistributionPoint: { onlySomeReasons: SOME_REASONS } }),
  ],
  ['an expired delta lifts a hold', 'revoked', (made) => holdAndDelta(made, {}, { nextUpdate: inSeconds(-1) })],
  [
    'a delta on a later base lifts a hold',
    'revoked',
    (made) => holdAndDelta(made, { deltaCRLIndicator: 11n, cRLNumber: 12n }),
  ],
  [
    'a delta that nothing points to lifts a hold',
    'revoked',
    (made) => holdAndDelta(made) && delete made.leaf.extensions.freshestCRL,
  ],
  ['a delta says nothing of a hold', 'revoked', (made) => (holdAndDelta(made).serialNumber += 7n)],
];

const REFUSED = [
  ['the issuer lacks cRLSign', /cRLSign/, ({ ca }) => (ca.extensions.keyUsage = ['keyCertSign'])],
  ['there is no CRL', /no CRL was given/, (made) => (made.crls = [])],
  ['the CRL is from another CA', /another CA, "CN=Other"/, ({ crl }) => (crl.issuer = nameOf('Other'))],
  ['another key signed it', /signature on the CRL/, ({ crl }) => (crl.signer = strangerLike(crl.signer))],
  ['its signature is damaged', /signature on the CRL/, ({ crl }) => (crl.edit = flipSignatureBit)],
  ['its signature has an unused bit', /signature on the CRL/, ({ crl }) => (crl.edit = addUnusedBit)],
  ['its two algorithms differ', /signature on the CRL/, ({ crl }) => (crl.algorithm = OTHER_ALGORITHM), STRICTER],
  [
    'the entry was taken out',
    /signature on the CRL/,
    (made) => list(made) && (made.crl.edit = ({ tbsCertList }) => (tbsCertList.revokedCertificates = [])),
  ],
  ['a second CRL is damaged', /signature on the CRL/, (made) => addCrl(made, {}, { edit: flipSignatureBit })],
  [
    'it names another key',
    /another key/,
    ({ crl }) => (crl.extensions.authorityKeyIdentifier = { keyIdentifier: Buffer.alloc(20) }),
  ],
  ['it is of version 3', /^UNSUPPORTED.*version 3/, ({ crl }) => (crl.version = 2), STRICTER],
  ['it has expired', /it expired/, ({ crl }, { pick }) => (crl.nextUpdate = inSeconds(pick(0, -1)))],
  ['it is not valid yet', /it is not valid until/, ({ crl }) => (crl.thisUpdate = inSeconds(1))],
  ['it has no nextUpdate', /no nextUpdate/, ({ crl }) => delete crl.nextUpdate, STRICTER],
  ['it is a delta', /delta CRL/, ({ crl }) => (crl.extensions.deltaCRLIndicator = 9n)],
  [
    'it is a delta that is not marked critical',
    /delta CRL/,
    ({ crl }) => (crl.extensions.delta = pki.createExtension('deltaCRLIndicator', 9n, false)),
  ],
  ['it is for CAs', /CA certificates only/, scope({ onlyContainsCACerts: true })],
  ['it is for attribute certificates', /attribute certificates/, scope({ onlyContainsAttributeCerts: true })],
  [
    'it is for end entities, and the certificate is a CA',
    /end-entity/,
    (made) => scope({ onlyContainsUserCerts: true })(made) && (made.leaf.extensions.basicConstraints = { cA: true }),
  ],
  ['it has only some reasons', /only some reasons/, scope({ onlySomeReasons: SOME_REASONS })],
  [
    'its point has only some reasons',
    /only some reasons/,
    ({ leaf }) => (leaf.extensions.cRLDistributionPoints[0].reasons = OTHER_REASONS),
  ],
  ['it is another shard', /distribution point/, scope({ distributionPoint: point('2.crl') })],
  [
    'its shard is left to another CRL issuer',
    /distribution point/,
    (made) => {
      scope({ distributionPoint: point('1.crl') })(made);
      made.leaf.extensions.cRLDistributionPoints[0].cRLIssuer = [{ directoryName: nameOf('Other') }];
    },
  ],
  ['it is indirect', /indirect/, scope({ indirectCRL: true })],
  [
    "an entry is about another CA's certificate",
    /indirect/,
    ({ crl }, { pick }) => {
      const issuer = pki.createExtension('certificateIssuer', [{ directoryName: nameOf('Other') }], pick(true, false));
      crl.entries[0].extensions = { issuer };
    },
    STRICTER,
  ],
  [
    'it has an unknown critical extension',
    /the CRL has.*1\.2\.3\.4/,
    ({ crl }) => (crl.extensions.own = unknownExtension(true)),
  ],
  [
    'its number is critical',
    /critical extension 2\.5\.29\.20/,
    ({ crl }) => (crl.extensions.cRLNumber = critical('cRLNumber', 1n)),
  ],
  [
    'another entry has an unknown critical extension',
    /an entry.*1\.2\.3\.4/,
    ({ crl }) => (crl.entries.at(-1).extensions = { reasonCode: 'superseded', own: unknownExtension(true) }),
  ],
  [
    'it has an extension twice',
    /^MALFORMED.*twice/,
    ({ crl }) => Object.assign(crl.extensions, { one: unknownExtension(false), two: unknownExtension(false) }),
    STRICTER,
  ],
  [
    'the entry has an extension twice',
    /^MALFORMED.*twice/,
    (made) => (list(made).extensions = { one: unknownExtension(false), two: unknownExtension(false) }),
  ],
  ['a complete CRL has removeFromCRL', /removeFromCRL/, (made) => list(made, 'removeFromCRL'), STRICTER],
];

export const CRL_CASES = {
  good,
  filesOf,
  rows: [...ANSWERED, ...PAIR_ROWS, ...REFUSED, ...LENGTH_ROWS],
  verify: ({ certificate, issuer, crls }) => pki.checkRevocation(certificate, { issuer, crls, at: AT }).status,
};
