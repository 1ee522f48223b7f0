import { checkFraming, type Framing, header, parseHeader } from '../core/framing.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH } from '../core/limits.js';
import { INDEFINITE, isCardTag } from '../core/tag.js';
import type { Cursor } from './cursor.js';

// Files and fixed records are padded with 00 or FF, and lenient rules step over that. But FF also starts a constructed
// value whose tag is [PRIVATE 31] or above. Where the bytes can be read either way, the valid encoding wins.

/** What may come next: values with these tags and, if `any`, with others too. */
export interface Expected {
  readonly tags: readonly number[];
  readonly any: boolean;
}

export const NOTHING: Expected = { tags: [], any: false };
export const ANYTHING: Expected = { tags: [], any: true };

/** What a stream knows beyond the bytes at hand. */
export interface Continuation {
  /** Whether more bytes may follow. */
  moreToCome: boolean;
  readonly maxLength: number;
  /** Whether the byte before was an FF of filler. */
  afterFf: boolean;
}

type Verdict = 'filler' | 'value' | 'unknown';

const LENIENT_FRAMING: Framing = { rules: 'lenient', cardTags: false };

/** Whether the FF at `at` starts a value. Inside a run of FF, only a tag that is expected by name does. */
function judgeFf(cursor: Cursor, at: number, expected: Expected, rest: Continuation): Verdict {
  const { bytes, limit } = cursor;
  const takesAny = expected.any && !rest.afterFf;
  if (!takesAny && expected.tags.length === 0) return 'filler';
  const incomplete = rest.moreToCome ? 'unknown' : 'filler';
  try {
    if (!parseHeader(bytes, at, limit)) return incomplete;
    const { tag, length, content } = header;
    if (expected.tags.includes(tag)) return 'value';
    if (!takesAny || (isCardTag(tag) && !cursor.cardTags) || content + length - at > rest.maxLength) return 'filler';
    if (length === INDEFINITE) return 'value';
    if (content + length > limit) return incomplete;
    checkFraming(bytes, at, limit, LENIENT_FRAMING, Math.max(cursor.depth, DEFAULT_MAX_DEPTH));
    return 'value';
  } catch {
    return 'filler';
  }
}

/** Steps over filler. False if it stopped at an FF that only more bytes can tell from filler. */
export function skipFiller(cursor: Cursor, expected: Expected, continuation?: Continuation): boolean {
  const { bytes, position, limit } = cursor;
  const rest = continuation ?? { moreToCome: false, maxLength: MAX_MESSAGE_LENGTH, afterFf: false };
  let verdict: Verdict = 'filler';
  let at = position;
  for (; at < limit; at++) {
    if (bytes[at] === 0xff) verdict = judgeFf(cursor, at, expected, rest);
    else if (bytes[at] !== 0) verdict = 'value';
    if (verdict !== 'filler') break;
    rest.afterFf = bytes[at] === 0xff;
  }
  if (verdict === 'value') rest.afterFf = false;
  if (at > position) cursor.slip('TRAILING_DATA', `${at - position} byte(s) of filler`, position);
  cursor.position = at;
  return verdict !== 'unknown';
}

/** Checks that the one value which the input or a string should hold was all of it. `hint` ends the message. */
export function requireEnd(cursor: Cursor, hint = ''): void {
  if (cursor.position >= cursor.limit) return;
  if (cursor.rules === 'lenient') skipFiller(cursor, NOTHING);
  cursor.start = cursor.position;
  const left = cursor.limit - cursor.position;
  if (left > 0) throw cursor.error('TRAILING_DATA', `${left} byte(s) after the value${hint}`);
}
