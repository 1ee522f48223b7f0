import { Asn1Error, t } from '../../index.js';
import type { TextInput } from '../../support/text.js';
import { readingFile } from '../files/wrong-kind.js';
import {
  AlgorithmIdentifier,
  BASIC_RESPONSE,
  BER,
  CertId,
  type Extension,
  Extensions,
  Name,
  once,
  REASON_CODES,
  ResponseStatus,
  type RevocationReason,
} from '../schemas/all.js';
import { type SignedPart, untrusted } from '../verify/signature.js';
import { soleMessage } from './ocsp-request.js';

// RFC 6960 4.2.1. Unlike `OcspResponse`, this takes a reason code with no name, and leaves the certificates encoded.

export interface SingleAnswer {
  readonly certID: CertId;
  readonly certStatus: {
    readonly good?: null;
    readonly revoked?: { readonly revocationTime: Date; readonly revocationReason?: RevocationReason | number };
    readonly unknown?: null;
  };
  readonly thisUpdate: Date;
  readonly nextUpdate?: Date;
  readonly singleExtensions?: Extension[];
}

export interface BasicResponse {
  readonly version: number;
  readonly responderID: { readonly byName?: Name; readonly byKey?: Uint8Array };
  readonly producedAt: Date;
  readonly responses: readonly SingleAnswer[];
  readonly responseExtensions?: Extension[];
  readonly certificates: readonly Uint8Array[];
  readonly signed: SignedPart;
}

/** This bounds the work that one response can ask for. */
const MAX_CERTIFICATES = 64;

const envelope = once(() =>
  t.sequence({
    responseStatus: ResponseStatus,
    responseBytes: t.sequence({ responseType: t.oid(), response: t.octetString() }).explicit(0).optional(),
  }),
);

const basicResponse = once(() => {
  const revoked = t.sequence({
    revocationTime: t.generalizedTime(),
    revocationReason: t.enumerated(REASON_CODES, { extensible: true }).explicit(0).optional(),
  });
  const singleResponse = t.sequence({
    certID: CertId,
    certStatus: t.choice({ good: t.null().implicit(0), revoked: revoked.implicit(1), unknown: t.null().implicit(2) }),
    thisUpdate: t.generalizedTime(),
    nextUpdate: t.generalizedTime().explicit(0).optional(),
    singleExtensions: Extensions.explicit(1).optional(),
  });
  return t.sequence({
    tbsResponseData: t.sequence({
      version: t.integer().explicit(0).default(0),
      responderID: t.choice({ byName: Name.explicit(1), byKey: t.octetString().explicit(2) }),
      producedAt: t.generalizedTime(),
      responses: t.sequenceOf(singleResponse),
      responseExtensions: Extensions.explicit(1).optional(),
    }),
    signatureAlgorithm: AlgorithmIdentifier,
    signature: t.bitString(),
    certs: t.sequenceOf(t.any()).explicit(0).optional(),
  });
});

/** The signed answer in a response. An error status has none, and is `UNTRUSTED`. */
export function readBasicResponse(input: TextInput): BasicResponse {
  const { responseStatus, responseBytes } = readingFile(input, ['ocspResponse'], () =>
    envelope().decode(soleMessage(input, 'OCSP RESPONSE'), BER),
  );
  if (responseStatus !== 'successful') throw untrusted(`the responder gave no status, but the error ${responseStatus}`);
  if (responseBytes?.responseType !== BASIC_RESPONSE) throw new Asn1Error('MALFORMED', 'expected a basic response');

  const { value, sourceOf } = basicResponse().decodeWithSource(responseBytes.response, BER);
  const { tbsResponseData, signatureAlgorithm: algorithm, signature, certs: certificates = [] } = value;
  if (certificates.length > MAX_CERTIFICATES) {
    throw new Asn1Error('TOO_LARGE', `a response may have ${MAX_CERTIFICATES} certificates`);
  }
  const signed = { data: sourceOf(value, 'tbsResponseData')!, algorithm, signature };
  return { ...tbsResponseData, certificates, signed };
}
