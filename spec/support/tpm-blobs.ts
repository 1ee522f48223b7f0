import { bytes, hex } from './helpers.js';

// TPM structures, spelt out in hex from part 2 of the TPM 2.0 library specification.

export const sized = (content) => (content.length / 2).toString(16).padStart(4, '0') + content;

/** A TPM2B_PUBLIC. By default it is sealed data with fixedTPM and fixedParent. */
export function publicBlob({
  type = '0008',
  hash = '000b',
  attributes = '00000012',
  policy = '',
  rest = '00100000',
} = {}) {
  return bytes(sized(type + hash + attributes + sized(policy) + rest));
}

export const PRIVATE_BLOB = bytes('0002aabb');

/** A P-256 storage key with AES-128 in CFB mode. By default it has the attributes of the standard primary key. */
export function parentBlob(point, { attributes = '00030472', cipher = '000600800043', curve = '0003' } = {}) {
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((coordinate) => sized(hex(coordinate)));
  return publicBlob({ type: '0023', attributes, rest: `${cipher}0010${curve}0010${x}${y}` });
}
