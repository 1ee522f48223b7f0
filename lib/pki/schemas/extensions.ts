import { Asn1Error, type DecodeOptions, type Infer, type InferInput, type Schema } from '../../index.js';
import { fieldError, inField, lookUp } from '../../support/errors.js';
import * as values from './extension-values.js';
import { once } from './once.js';
import type { Extension } from './x509.js';

const SEQUENCE_OCTET = 0x30;

interface ExtensionType<ValueSchema> {
  readonly oid: string;
  /** What the RFC requires or recommends. */
  readonly critical: boolean;
  readonly schema: () => ValueSchema;
}

function critical<ValueSchema extends object>(oid: string, make: () => ValueSchema): ExtensionType<ValueSchema> {
  return { oid, critical: true, schema: once(make) };
}

function nonCritical<ValueSchema extends object>(oid: string, make: () => ValueSchema): ExtensionType<ValueSchema> {
  return { oid, critical: false, schema: once(make) };
}

/** RFC 5280 4.2, 5.2 and 5.3 */
export const EXTENSIONS = {
  subjectKeyIdentifier: nonCritical('2.5.29.14', values.octets),
  keyUsage: critical('2.5.29.15', values.keyUsage),
  subjectAltName: nonCritical('2.5.29.17', values.generalNames),
  issuerAltName: nonCritical('2.5.29.18', values.generalNames),
  basicConstraints: critical('2.5.29.19', values.basicConstraints),
  cRLNumber: nonCritical('2.5.29.20', values.crlNumber),
  reasonCode: nonCritical('2.5.29.21', values.reasonCode),
  invalidityDate: nonCritical('2.5.29.24', values.date),
  deltaCRLIndicator: critical('2.5.29.27', values.crlNumber),
  issuingDistributionPoint: critical('2.5.29.28', values.issuingDistributionPoint),
  certificateIssuer: critical('2.5.29.29', values.generalNames),
  nameConstraints: critical('2.5.29.30', values.nameConstraints),
  cRLDistributionPoints: nonCritical('2.5.29.31', values.distributionPoints),
  certificatePolicies: nonCritical('2.5.29.32', values.certificatePolicies),
  policyMappings: critical('2.5.29.33', values.policyMappings),
  authorityKeyIdentifier: nonCritical('2.5.29.35', values.authorityKeyIdentifier),
  policyConstraints: critical('2.5.29.36', values.policyConstraints),
  extKeyUsage: nonCritical('2.5.29.37', values.keyPurposes),
  freshestCRL: nonCritical('2.5.29.46', values.distributionPoints),
  inhibitAnyPolicy: critical('2.5.29.54', values.count),
  authorityInfoAccess: nonCritical('1.3.6.1.5.5.7.1.1', values.infoAccess),
  subjectInfoAccess: nonCritical('1.3.6.1.5.5.7.1.11', values.infoAccess),
  ocspNonce: nonCritical('1.3.6.1.5.5.7.48.1.2', values.octets), // RFC 6960 4.4.1
  ocspNoCheck: nonCritical('1.3.6.1.5.5.7.48.1.5', values.nothing), // RFC 6960 4.2.2.2.1
};

/** The extensions that `findExtension` and `createExtension` know. */
export type ExtensionName = keyof typeof EXTENSIONS;
type SchemaOf<N extends ExtensionName> = ReturnType<(typeof EXTENSIONS)[N]['schema']>;
export type ExtensionValue<N extends ExtensionName> = Infer<SchemaOf<N>>;

export function extensionType(name: ExtensionName): ExtensionType<Schema<unknown, unknown>> {
  return lookUp(EXTENSIONS, name) as ExtensionType<Schema<unknown, unknown>>;
}

/**
 * An extension from its value. It is critical if the RFC says so, unless `critical` is given.
 *
 * @example
 * ```js
 * import { createExtension } from 'redder/pki';
 *
 * const { extnID, critical } = createExtension('nameConstraints', {
 *   permittedSubtrees: [{ base: { dNSName: 'example.org' } }],
 * });
 * console.log(extnID, critical); // => 2.5.29.30 true
 * ```
 */
export function createExtension<N extends ExtensionName>(
  name: N,
  value: InferInput<SchemaOf<N>>,
  critical?: boolean,
): Extension {
  const type = extensionType(name);
  return {
    extnID: type.oid,
    critical: critical ?? type.critical,
    extnValue: inField(name, () => type.schema().encode(value)),
  };
}

/**
 * The decoded value of an extension, or undefined if it is not in the list. It throws if the extension is there twice.
 *
 * @example
 * ```js
 * import { createExtension, findExtension } from 'redder/pki';
 *
 * const extensions = [createExtension('basicConstraints', { cA: true, pathLenConstraint: 1 })];
 * console.log(findExtension(extensions, 'basicConstraints')?.pathLenConstraint); // => 1
 * console.log(findExtension(extensions, 'keyUsage')); // => undefined
 * ```
 */
export function findExtension<N extends ExtensionName>(
  extensions: readonly Extension[] | undefined,
  name: N,
  options?: DecodeOptions,
): Infer<SchemaOf<N>> | undefined {
  const { oid, schema } = extensionType(name);
  const found = soleExtension(extensions, oid);
  return found && (inField(name, () => decodeValue(schema(), found.extnValue, options)) as ExtensionValue<N>);
}

/** The extension with this OID, still encoded. */
export function soleExtension(extensions: readonly Extension[] | undefined, oid: string): Extension | undefined {
  let found: Extension | undefined;
  for (const extension of extensions ?? []) {
    if (extension.extnID !== oid) continue;
    if (found) throw repeatedExtension(oid);
    found = extension;
  }
  return found;
}

/** RFC 5280 4.2. Of two that differ, one program would go by the first and another by the second. */
export function checkNoneRepeated(extensions: readonly Extension[] = []): void {
  const seen = new Set<string>();
  for (const { extnID } of extensions) {
    if (seen.has(extnID)) throw repeatedExtension(extnID);
    seen.add(extnID);
  }
}

function repeatedExtension(oid: string): Asn1Error {
  return fieldError('MALFORMED', 'extensions', `the extension ${oid} is there twice`);
}

/** Lenient rules take an empty list where the RFC wants an item, as in the subjectAltName of some devices. */
function decodeValue(schema: Schema<unknown, unknown>, der: Uint8Array, options: DecodeOptions | undefined): unknown {
  try {
    return schema.decode(der, options);
  } catch (error) {
    const isEmptySequence = der.length === 2 && der[0] === SEQUENCE_OCTET;
    const isTooShort = error instanceof Asn1Error && error.code === 'OUT_OF_RANGE';
    if (!isEmptySequence || !isTooShort) throw error;
    if (options?.rules !== 'lenient') {
      throw new Asn1Error(error.code, "the list is empty; rules: 'lenient' takes this", error);
    }
    options.onSlip?.(error);
    return [];
  }
}
