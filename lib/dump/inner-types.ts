// The schemas of redder/pki leave some fields encoded. This says what is in them, so that the dump can go on.
import { TST_INFO } from '../pki/files/kind.js';
import * as pki from '../pki/schemas/all.js';
import { SIGNED_DATA } from '../support/cms-oids.js';
import * as known from './known-types.js';

type TypesByOid = Readonly<Record<string, (() => known.AnySchema) | undefined>>;

const CHALLENGE_PASSWORD = '1.2.840.113549.1.9.7';
const TIMESTAMP_TOKEN = '1.2.840.113549.1.9.16.2.14';
/** ecdsa-with-SHA1, and ecdsa-with-SHA224 and its successors (RFC 5758 3.2). */
const ECDSA_ARC = '1.2.840.10045.4.';

const extensionTypes = pki.once((): TypesByOid =>
  Object.fromEntries(Object.values(pki.EXTENSIONS).map(({ oid, schema }) => [oid, schema])),
);

/** For each field's name, its types by the OID that goes with it. */
const typesByField = pki.once(
  () =>
    new Map<string, TypesByOid>(
      Object.entries({
        extnValue: extensionTypes(),
        content: {
          [SIGNED_DATA]: () => pki.SignedData,
          [known.ENCRYPTED_DATA]: known.encryptedData,
          '1.2.840.113549.1.7.3': known.envelopedData,
          '1.2.840.113549.1.9.16.1.23': known.authEnvelopedData,
        },
        'eContent.octets': { [TST_INFO]: known.tstInfo },
        certValue: { [known.X509_CERTIFICATE]: known.wrappedCertificate },
        values: {
          [pki.EXTENSION_REQUEST]: () => pki.Extensions,
          [CHALLENGE_PASSWORD]: known.anySecret,
          [TIMESTAMP_TOKEN]: () => pki.ContentInfo,
        },
        parameters: { '1.2.840.113549.1.5.12': known.pbkdf2Parameters, '1.2.840.113549.1.5.13': known.pbes2Parameters },
        subjectPublicKey: { [pki.RSA_ENCRYPTION]: () => pki.RsaPublicKey, [pki.RSA_PSS]: () => pki.RsaPublicKey },
        privateKey: {
          [pki.RSA_ENCRYPTION]: () => pki.RsaPrivateKey,
          [pki.RSA_PSS]: () => pki.RsaPrivateKey,
          [pki.EC_PUBLIC_KEY]: () => pki.EcPrivateKey,
        },
      }),
    ),
);

function schemaOf(name: string, oid: string): known.AnySchema | undefined {
  const field = name.endsWith(']') ? name.slice(0, name.indexOf('[')) : name;
  if (field === 'certificates') return pki.Certificate;
  if (field === 'crls') return pki.CertificateList;
  if (field === 'signatureValue') return oid.startsWith(ECDSA_ARC) ? pki.EcdsaSignature : undefined;
  return typesByField().get(field)?.[oid]?.();
}

/** The type of what a field leaves encoded, given the first OID in the SEQUENCE around it. */
export function innerTypeOf(field: string, oid = ''): { schema: known.AnySchema; name?: string } | undefined {
  const schema = schemaOf(field, oid);
  return schema && { schema, name: field === 'extnValue' ? pki.oidNames[oid] : undefined };
}
