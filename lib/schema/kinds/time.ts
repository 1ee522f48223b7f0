import { GENERALIZED_TIME, OCTET_STRING, UTC_TIME } from '../../core/tag.js';
import { writeGeneralizedTime, writeUtcTime } from '../../writer/time.js';
import { Leaf } from '../bases/leaf.js';

export const utcTimeNode = (): Leaf => new Leaf(UTC_TIME, { write: writeUtcTime, chunkTag: OCTET_STRING });

export const generalizedTimeNode = (): Leaf =>
  new Leaf(GENERALIZED_TIME, { write: writeGeneralizedTime, chunkTag: OCTET_STRING });
