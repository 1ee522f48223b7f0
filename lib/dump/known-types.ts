// The types that the command knows with no module, beyond those that redder/pki exports.
import { type Presence, type Schema, t } from '../index.js';
import * as pki from '../pki/schemas/all.js';
import { DATA, SIGNED_DATA } from '../support/cms-oids.js';

export type AnySchema = Schema<unknown, never, Presence>;

const { AlgorithmIdentifier, Attribute, once } = pki;

export const ENCRYPTED_DATA = '1.2.840.113549.1.7.6';
export const X509_CERTIFICATE = '1.2.840.113549.1.9.22.1';
const BAG_TYPES = '1.2.840.113549.1.12.10.1';

/** RFC 5958 3 */
export const encryptedPrivateKeyInfo = once((): AnySchema =>
  t.sequence({ encryptionAlgorithm: AlgorithmIdentifier, encryptedData: t.octetString() }),
);

/** As OpenSSL writes it; no standard has it. */
export const dsaPrivateKey = once((): AnySchema => {
  const number = t.unsigned();
  return t.sequence({ version: t.integer(), p: number, q: number, g: number, y: number, x: number.secret() });
});

/** RFC 8018 A.2 */
export const pbkdf2Parameters = once((): AnySchema =>
  t.sequence({
    salt: t.any(),
    iterationCount: t.bigint(),
    keyLength: t.bigint().optional(),
    prf: AlgorithmIdentifier.optional(),
  }),
);

/** RFC 8018 A.4 */
export const pbes2Parameters = once((): AnySchema =>
  t.sequence({ keyDerivationFunc: AlgorithmIdentifier, encryptionScheme: AlgorithmIdentifier }),
);

/** RFC 5652 6.1 */
const encryptedContentInfo = once(() =>
  t.sequence({
    contentType: t.oid(),
    contentEncryptionAlgorithm: AlgorithmIdentifier,
    encryptedContent: t.octetString().implicit(0).optional(),
  }),
);

/** RFC 5652 8 */
export const encryptedData = once(() =>
  t.sequence({
    version: t.integer(),
    encryptedContentInfo: encryptedContentInfo(),
    unprotectedAttrs: t.setOf(Attribute).implicit(1).optional(),
  }),
);

/** RFC 5652 6.1 and 6.2 */
const envelopeFields = once(() => {
  const fields = t.sequenceOf(t.any());
  const ktri = t.sequence({
    version: t.integer(),
    rid: t.choice({
      issuerAndSerialNumber: t.sequence({ issuer: pki.Name, serialNumber: t.bigint() }),
      subjectKeyIdentifier: t.octetString().implicit(0),
    }),
    keyEncryptionAlgorithm: AlgorithmIdentifier,
    encryptedKey: t.octetString(),
  });
  const others = {
    kari: fields.implicit(1),
    kekri: fields.implicit(2),
    pwri: fields.implicit(3),
    ori: fields.implicit(4),
  };
  return {
    version: t.integer(),
    originatorInfo: fields.implicit(0).optional(),
    recipientInfos: t.setOf(t.choice({ ktri, ...others })),
  };
});

export const envelopedData = once((): AnySchema =>
  t.sequence({
    ...envelopeFields(),
    encryptedContentInfo: encryptedContentInfo(),
    unprotectedAttrs: t.setOf(Attribute).implicit(1).optional(),
  }),
);

/** RFC 5083 2.1 */
export const authEnvelopedData = once((): AnySchema =>
  t.sequence({
    ...envelopeFields(),
    authEncryptedContentInfo: encryptedContentInfo(),
    authAttrs: t.setOf(Attribute).implicit(1).optional(),
    mac: t.octetString(),
    unauthAttrs: t.setOf(Attribute).implicit(2).optional(),
  }),
);

/** RFC 7292 4. A key bag that is not encrypted is secret, and so is every bag of a type that is not listed. */
export const pfx = once((): AnySchema => {
  const bagValue = t.definedBy('bagId', {
    [`${BAG_TYPES}.1`]: pki.PrivateKeyInfo,
    [`${BAG_TYPES}.2`]: encryptedPrivateKeyInfo() as Schema<unknown>,
    [`${BAG_TYPES}.3`]: t.sequence({ certId: t.oid(), certValue: t.any().explicit(0) }),
    [`${BAG_TYPES}.4`]: t.sequence({ crlId: t.oid(), crlValue: t.any().explicit(0) }),
  });
  const bag = t.sequence({
    bagId: t.oid(),
    bagValue: bagValue.explicit(0),
    bagAttributes: t.setOf(Attribute).optional(),
  });
  const safe = t.definedBy('contentType', {
    [DATA]: t.containing(t.sequenceOf(bag)),
    [ENCRYPTED_DATA]: encryptedData(),
  });
  const safes = t.sequenceOf(t.sequence({ contentType: t.oid(), content: safe.explicit(0) }));
  const authSafe = t.definedBy('contentType', { [DATA]: t.containing(safes), [SIGNED_DATA]: t.any().secret() });
  const mac = t.sequence({ digestAlgorithm: AlgorithmIdentifier, digest: t.octetString() });
  return t.sequence({
    version: t.integer(),
    authSafe: t.sequence({ contentType: t.oid(), content: authSafe.explicit(0) }),
    macData: t.sequence({ mac, macSalt: t.octetString(), iterations: t.bigint().optional() }).optional(),
  });
});

/** RFC 7292 4.2.3 */
export const wrappedCertificate = once((): AnySchema => t.containing(pki.Certificate));

/** RFC 3161 2.4.1 */
const messageImprint = once(() => t.sequence({ hashAlgorithm: AlgorithmIdentifier, hashedMessage: t.octetString() }));

export const timeStampRequest = once((): AnySchema =>
  t.sequence({
    version: t.integer(),
    messageImprint: messageImprint(),
    reqPolicy: t.oid().optional(),
    nonce: t.bigint().optional(),
    certReq: t.boolean().optional(),
    extensions: pki.Extensions.implicit(0).optional(),
  }),
);

/** RFC 3161 2.4.2 */
export const timeStampResponse = once((): AnySchema =>
  t.sequence({
    status: t.sequence({
      status: t.integer(),
      statusString: t.sequenceOf(t.utf8String()).optional(),
      failInfo: t.bitString().optional(),
    }),
    timeStampToken: pki.ContentInfo.optional(),
  }),
);

export const tstInfo = once((): AnySchema =>
  t.sequence({
    version: t.integer(),
    policy: t.oid(),
    messageImprint: messageImprint(),
    serialNumber: t.bigint(),
    genTime: t.generalizedTime(),
    accuracy: t
      .sequence({
        seconds: t.integer().optional(),
        millis: t.integer().implicit(0).optional(),
        micros: t.integer().implicit(1).optional(),
      })
      .optional(),
    ordering: t.boolean().optional(),
    nonce: t.bigint().optional(),
    tsa: pki.GeneralName.explicit(0).optional(),
    extensions: pki.Extensions.implicit(1).optional(),
  }),
);

/** All of it is hidden. */
export const anySecret = once((): AnySchema => t.any().secret());
