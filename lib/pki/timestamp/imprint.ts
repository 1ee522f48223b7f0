import { type Bytes, equalBytes } from '../../core/bytes.js';
import { type HashName, hashWithOid } from '../../support/hashes.js';
import { NULL_PARAMETERS } from '../crypto/algorithms.js';
import type { MessageImprint } from './schemas.js';

/** What a timestamp is for. */
export interface Stamped {
  /** The data itself. */
  content?: Bytes;
  /** In place of `content`: its digest. */
  digest?: Bytes;
}

/** The hash of an imprint, if it is a known one whose parameters are NULL or absent (RFC 5754 2). */
export function hashOfImprint({ hashAlgorithm }: MessageImprint): HashName | undefined {
  const { algorithm, parameters = NULL_PARAMETERS } = hashAlgorithm;
  return equalBytes(parameters, NULL_PARAMETERS) ? hashWithOid(algorithm) : undefined;
}
