import { draftError, wrongValue } from '../core/draft-error.js';
import { quote } from '../core/error.js';
import { type IsoTimeType, MAX_ISO_TIME_LENGTH } from '../core/iso-time.js';
import type { WriteValue } from './sink.js';
import { writeUtf8String } from './utf8.js';

/** It writes DER's spelling under any rules. */
export function isoTimeWriter(type: IsoTimeType): WriteValue {
  return (sink, used, value, tag) => {
    if (typeof value !== 'string') throw wrongValue('a string', value);
    if (value.length > MAX_ISO_TIME_LENGTH) throw draftError('TOO_LARGE', `a time over ${MAX_ISO_TIME_LENGTH} bytes`);
    const content = type.contentOf(value);
    if (content === undefined) throw draftError('INVALID_VALUE', `expected ${type.expected}; got ${quote(value)}`);
    return writeUtf8String(sink, used, content, tag);
  };
}
