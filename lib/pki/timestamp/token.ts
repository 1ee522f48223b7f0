import { Asn1Error, ExactTime, Tag } from '../../index.js';
import { readDer } from '../../pem/index.js';
import { escapeControls, inField, mapItems } from '../../support/errors.js';
import { hashWithOid } from '../../support/hashes.js';
import type { TextInput } from '../../support/text.js';
import { digestWith } from '../crypto/digests.js';
import { TST_INFO } from '../files/kind.js';
import { partsOf, startsWith } from '../files/outline.js';
import { readingFile } from '../files/wrong-kind.js';
import { BER, Certificate, CertificateList, checkNoneRepeated, type SignedData } from '../schemas/all.js';
import { untrusted } from '../verify/signature.js';
import { readSignedData } from '../verify/signed-data.js';
import { schemas, STATUSES, type StatusInfo, type TstInfo, VERSION } from './schemas.js';

/** A TimeStampToken that is well formed. Nothing in it is verified yet. */
export interface Token {
  readonly der: Uint8Array<ArrayBuffer>;
  readonly info: TstInfo;
}

/** A real one, with its chain, has under 16 KiB. */
const MAX_LENGTH = 2 ** 20;
const MAX_STATUS_TEXT_LENGTH = 200;
/** The first octets of the constructed tags [0] to [3]. */
const OTHER_FORMAT_OCTETS = [0xa0, 0xa1, 0xa2, 0xa3];

/** Reads a token, or the one in a response. A response that has none throws, with the authority's reasons. */
export function readToken(input: TextInput): Token {
  return readingFile(input, ['timestampResponse', 'timestampToken'], () => {
    const file = readDer(input);
    if (file.length > MAX_LENGTH) throw new Asn1Error('TOO_LARGE', 'a timestamp may have 1 MiB');
    const isToken = startsWith(partsOf(file), Tag.oid);
    // It is a copy, so that the result does not change with the caller's buffer.
    const der = new Uint8Array(isToken ? file : tokenOfResponse(file));
    const { signedData } = readSignedData(der);
    const info = readInfo(signedData);
    checkUnsignedParts(signedData);
    return { der, info };
  });
}

function tokenOfResponse(der: Uint8Array): Uint8Array {
  const { status, timeStampToken } = schemas().TimeStampResp.decode(der, BER);
  const isGranted = status.status === STATUSES.granted || status.status === STATUSES.grantedWithMods;
  if (!isGranted) throw untrusted(`the authority gave no timestamp: ${describeStatus(status)}`);
  if (!timeStampToken) throw new Asn1Error('MALFORMED', 'the response says granted, but has no token');
  return timeStampToken;
}

function describeStatus({ status, failInfo = [], statusString = [] }: StatusInfo): string {
  const name = Object.entries(STATUSES).find(([, number]) => number === status)?.[0] ?? `status ${status}`;
  const text = escapeControls(JSON.stringify(statusString.join(' ').slice(0, MAX_STATUS_TEXT_LENGTH)));
  const parts = [name, ...failInfo.slice(0, 8)];
  return (statusString.length > 0 ? [...parts, text] : parts).join(', ');
}

/** RFC 3161 2.4.2 */
function readInfo({ encapContentInfo, signerInfos }: SignedData): TstInfo {
  const { eContentType, eContent } = encapContentInfo;
  if (eContentType !== TST_INFO) throw new Asn1Error('MALFORMED', 'the signed content is not a TSTInfo');
  const content = eContent?.octets;
  if (!content) throw new Asn1Error('MALFORMED', 'the token does not carry its TSTInfo');
  if (signerInfos.length !== 1) throw untrusted('a timestamp has exactly one signer');

  const info = inField('tstInfo', () => schemas().TstInfo.decode(content, BER));
  const { version, genTime, extensions = [] } = info;
  if (version !== VERSION) throw new Asn1Error('UNSUPPORTED', `expected a timestamp of version 1, got ${version}`);
  if (genTime instanceof ExactTime && !genTime.text.endsWith('Z')) throw untrusted('the time has no zone');
  checkNoneRepeated(extensions);
  const critical = extensions.find((extension) => extension.critical);
  if (critical) throw untrusted(`the timestamp has the critical extension ${critical.extnID}, which is not supported`);
  return info;
}

/** The signature does not cover these, so damage to them would go unnoticed until another program read the token. */
function checkUnsignedParts({ digestAlgorithms, certificates = [], crls = [] }: SignedData): void {
  // Some signers name their digest by the signature algorithm that uses it.
  const unknown = digestAlgorithms.find((listed) => !digestWith(listed) && !hashWithOid(listed.algorithm, 'withRsa'));
  if (unknown) throw new Asn1Error('UNSUPPORTED', `the digest algorithm ${unknown.algorithm} is not supported`);
  // The tagged alternatives are other formats (RFC 5652 10.2), such as the attribute certificate of a clock.
  const isOtherFormat = (der: Uint8Array): boolean => OTHER_FORMAT_OCTETS.includes(der[0]);
  mapItems('timeStampToken.certificates', certificates, (der) => isOtherFormat(der) || Certificate.decode(der, BER));
  mapItems('timeStampToken.crls', crls, (der) => isOtherFormat(der) || CertificateList.decode(der, BER));
}
