import type { IsoTimeType } from '../../core/iso-time.js';
import { isoTimeReader } from '../../reader/iso-time.js';
import { isoTimeWriter } from '../../writer/iso-time.js';
import { Leaf } from '../bases/leaf.js';

/** One of the time types of X.680 38. All five are primitive under any rules (X.690 8.26). */
export function isoTimeNode(tag: number, type: IsoTimeType): Leaf {
  return new Leaf(tag, { write: isoTimeWriter(type), read: isoTimeReader(type) });
}
