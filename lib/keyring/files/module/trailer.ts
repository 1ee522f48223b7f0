import { type Bytes, equalBytes, toBytes } from '../../../core/bytes.js';
import { utf8Of } from '../../../core/text-coders.js';
import { bytesAt, concat } from '../../../support/bytes.js';
import { VerificationError } from '../../outcome.js';

// A signed module is: content, CMS signature, struct module_signature, marker.

const MARKER = utf8Of('~Module signature appended~\n');
const DESCRIPTOR_LENGTH = 12;
/** Offsets in the descriptor. Its other bytes belong to older kinds of signature, and are zero. */
const ID_TYPE = 2;
const SIGNATURE_LENGTH = 8;
const PKEY_ID_PKCS7 = 2;

export function endsWithMarker(file: Uint8Array): boolean {
  return equalBytes(file.subarray(-MARKER.length), MARKER);
}

export function withSignature(content: Uint8Array, signature: Uint8Array): Uint8Array<ArrayBuffer> {
  const descriptor = new Uint8Array(DESCRIPTOR_LENGTH);
  descriptor[ID_TYPE] = PKEY_ID_PKCS7;
  new DataView(descriptor.buffer).setUint32(SIGNATURE_LENGTH, signature.length);
  return concat([content, signature, descriptor, MARKER]);
}

/** Views of a module's content and of its outermost signature; undefined if it has none. */
export function readModuleSignature(input: Bytes): { content: Uint8Array; signature: Uint8Array } | undefined {
  const module = bytesAt('module', input);
  if (!endsWithMarker(module)) return undefined;
  const end = module.length - MARKER.length - DESCRIPTOR_LENGTH;
  if (end < 0) throw new VerificationError('malformed', 'there is no room for a descriptor before the marker');
  const descriptor = module.subarray(end, end + DESCRIPTOR_LENGTH);
  const length = new DataView(module.buffer, descriptor.byteOffset).getUint32(SIGNATURE_LENGTH);
  if (length >= end) {
    throw new VerificationError(
      'malformed',
      `the descriptor claims a signature of ${length} bytes, and ${end} are before it`,
    );
  }
  if (descriptor[ID_TYPE] !== PKEY_ID_PKCS7) throw new VerificationError('unsupported', 'the signature is not PKCS #7');
  if (descriptor.subarray(0, SIGNATURE_LENGTH).some((byte, index) => byte !== 0 && index !== ID_TYPE)) {
    throw new VerificationError('malformed', 'the unused fields of the descriptor are not zero');
  }
  return { content: module.subarray(0, end - length), signature: module.subarray(end - length, end) };
}

/**
 * A view of the module without its outermost signature, if it has one.
 *
 * @example
 * ```js
 * import { generateKeyPairSync } from 'node:crypto';
 * import { signModule, stripModuleSignature } from 'redder/keyring';
 * import { createCertificate } from 'redder/pki';
 *
 * const key = generateKeyPairSync('ec', { namedCurve: 'P-384' }).privateKey;
 * const certificate = createCertificate({ key, subject: 'CN=Build', notAfter: new Date('2099-01-01') });
 * const signed = signModule(Buffer.from('a module'), { key, certificate });
 * console.log(Buffer.from(stripModuleSignature(signed)).toString()); // => a module
 * ```
 */
export function stripModuleSignature(module: Bytes): Uint8Array {
  return readModuleSignature(module)?.content ?? toBytes(module);
}
