import {
  ISO_DATE,
  ISO_DATE_TIME,
  ISO_DURATION,
  ISO_TIME,
  ISO_TIME_OF_DAY,
  type IsoTimeType,
  MAX_ISO_TIME_LENGTH,
} from '../core/iso-time.js';
import { DATE, DATE_TIME, DURATION, TIME, TIME_OF_DAY } from '../core/tag.js';
import { readAscii } from './ascii.js';
import type { ReadContent } from './cursor.js';
import { readLatin1 } from './strings.js';

export function isoTimeReader(type: IsoTimeType): ReadContent {
  return (cursor, start, end) => {
    if (end - start > MAX_ISO_TIME_LENGTH) throw cursor.error('TOO_LARGE', `a time over ${MAX_ISO_TIME_LENGTH} bytes`);
    const content = readAscii(cursor.bytes, start, end) ?? readLatin1(cursor, start, end);
    const text = type.textOf(content);
    const canonical = type.contentOf(text);
    if (canonical === undefined) throw cursor.error('MALFORMED', `expected ${type.expected}`);
    if (canonical !== content) cursor.notCanonical('time not in its canonical form'); // X.690 11.9
    return text;
  };
}

export const ISO_TIME_READERS: Readonly<Record<number, ReadContent | undefined>> = /* @__PURE__ */ (() => ({
  [TIME]: isoTimeReader(ISO_TIME),
  [DATE]: isoTimeReader(ISO_DATE),
  [TIME_OF_DAY]: isoTimeReader(ISO_TIME_OF_DAY),
  [DATE_TIME]: isoTimeReader(ISO_DATE_TIME),
  [DURATION]: isoTimeReader(ISO_DURATION),
}))();
