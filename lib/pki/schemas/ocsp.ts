import { type BitString, type Bytes, type Infer, type Schema, t } from '../../index.js';
import { RevocationReason } from './extension-values.js';
import { GeneralName } from './general-name.js';
import type { Default, List, Optional, Sequence } from './shapes.js';
import { AlgorithmIdentifier, Certificate, Extensions, Name } from './x509.js';

// RFC 6960 4.1.1 and 4.2.1

/** How OCSP names a certificate: hashes of its issuer, and its serial number (RFC 6960 4.1.1). */
export const CertId = t.sequence({
  hashAlgorithm: AlgorithmIdentifier,
  issuerNameHash: t.octetString(),
  issuerKeyHash: t.octetString(),
  serialNumber: t.bigint(),
});
export type CertId = Infer<typeof CertId>;

const version = t.integer().explicit(0).default(0);

type SignatureFields = {
  signatureAlgorithm: typeof AlgorithmIdentifier;
  signature: Schema<BitString, BitString<Bytes>>;
  certs: Optional<List<typeof Certificate>>;
};
const signatureFields: SignatureFields = {
  signatureAlgorithm: AlgorithmIdentifier,
  signature: t.bitString(),
  certs: t.sequenceOf(Certificate).explicit(0).optional(),
};

type TbsRequest = Sequence<{
  version: Default<Schema<number>>;
  requestorName: Optional<typeof GeneralName>;
  requestList: List<Sequence<{ reqCert: typeof CertId; singleRequestExtensions: Optional<typeof Extensions> }>>;
  requestExtensions: Optional<typeof Extensions>;
}>;
type OcspRequestSchema = Sequence<{ tbsRequest: TbsRequest; optionalSignature: Optional<Sequence<SignatureFields>> }>;

/** An OCSP request (RFC 6960 4.1.1). `readOcspRequest` gives plainer values. */
export const OcspRequest: OcspRequestSchema = t.sequence({
  tbsRequest: t.sequence({
    version,
    requestorName: GeneralName.explicit(1).optional(),
    requestList: t.sequenceOf(
      t.sequence({ reqCert: CertId, singleRequestExtensions: Extensions.explicit(0).optional() }),
    ),
    requestExtensions: Extensions.explicit(2).optional(),
  }),
  optionalSignature: t.sequence(signatureFields).explicit(0).optional(),
});
export type OcspRequest = Infer<typeof OcspRequest>;

export const SingleResponse = t.sequence({
  certID: CertId,
  certStatus: t.choice({
    good: t.null().implicit(0),
    revoked: t
      .sequence({ revocationTime: t.generalizedTime(), revocationReason: RevocationReason.explicit(0).optional() })
      .implicit(1),
    unknown: t.null().implicit(2),
  }),
  thisUpdate: t.generalizedTime(),
  nextUpdate: t.generalizedTime().explicit(0).optional(),
  singleExtensions: Extensions.explicit(1).optional(),
});

export const ResponseData = t.sequence({
  version,
  responderID: t.choice({ byName: Name.explicit(1), byKey: t.octetString().explicit(2) }),
  producedAt: t.generalizedTime(),
  responses: t.sequenceOf(SingleResponse),
  responseExtensions: Extensions.explicit(1).optional(),
});

/** id-pkix-ocsp-basic, the only type of response there is. */
export const BASIC_RESPONSE = '1.3.6.1.5.5.7.48.1.1';

export const ResponseStatus = t.enumerated({
  successful: 0,
  malformedRequest: 1,
  internalError: 2,
  tryLater: 3,
  sigRequired: 5,
  unauthorized: 6,
});

type BasicResponse = Sequence<{ tbsResponseData: typeof ResponseData } & SignatureFields>;
type OcspResponseSchema = Sequence<{
  responseStatus: typeof ResponseStatus;
  responseBytes: Optional<Sequence<{ responseType: Schema<string>; response: BasicResponse }>>;
}>;

/** An OCSP response (RFC 6960 4.2.1), with a basic response decoded in place. `verifyOcspResponse` checks one. */
export const OcspResponse: OcspResponseSchema = t.sequence({
  responseStatus: ResponseStatus,
  responseBytes: t
    .sequence({
      responseType: t.oid(),
      response: t.containing(t.sequence({ tbsResponseData: ResponseData, ...signatureFields })),
    })
    .explicit(0)
    .optional(),
});
export type OcspResponse = Infer<typeof OcspResponse>;
