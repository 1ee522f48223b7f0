import { checkOptionNames } from '../../core/arguments.js';
import { GENERALIZED_TIME, OCTET_STRING, UTC_TIME } from '../../core/tag.js';
import { DATE_WORDS } from '../../reader/budget.js';
import type { ReadContent } from '../../reader/cursor.js';
import { readGeneralizedTime, readUtcTime, readWholeSeconds } from '../../reader/time.js';
import type { WriteValue } from '../../writer/sink.js';
import { writeGeneralizedTime, writeUtcTime, writeWholeSeconds } from '../../writer/time.js';
import { Leaf } from '../bases/leaf.js';
import { flagIn } from '../declaration.js';

/** The options of `t.generalizedTime`. */
export interface TimeOptions {
  /** True drops the fraction when encoding, as Kerberos and RPKI demand. DER and CER then refuse one when decoding. */
  wholeSeconds?: boolean;
}

function timeNode(tag: number, write: WriteValue, read: ReadContent): Leaf {
  return new Leaf(tag, { write, read, chunkTag: OCTET_STRING, words: DATE_WORDS });
}

export const utcTimeNode = (): Leaf => timeNode(UTC_TIME, writeUtcTime, readUtcTime);

export function generalizedTimeNode(options: TimeOptions | undefined): Leaf {
  checkOptionNames(options, ['wholeSeconds']);
  if (flagIn(options, 'wholeSeconds')) return timeNode(GENERALIZED_TIME, writeWholeSeconds, readWholeSeconds);
  return timeNode(GENERALIZED_TIME, writeGeneralizedTime, readGeneralizedTime);
}
