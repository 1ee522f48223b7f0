import * as iso from '../../core/iso-time.js';
import * as tags from '../../core/tag.js';
import { isoTimeNode } from '../kinds/iso-time.js';
import { generalizedTimeNode, type TimeOptions, utcTimeNode } from '../kinds/time.js';
import { Schema } from '../schema.js';

/**
 * A UTCTime. It drops milliseconds, and refuses years outside 1950 to 2049.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const der = t.utcTime().encode(new Date('2030-01-02T03:04:05Z'));
 * console.log(Buffer.from(der).toString('latin1', 2)); // => 300102030405Z
 * ```
 */
export function utcTime(): Schema<Date> {
  return new Schema(utcTimeNode());
}

/**
 * A GeneralizedTime, from the year 0 to 9999. One that a Date cannot hold decodes to an `ExactTime`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * const der = t.generalizedTime({ wholeSeconds: true }).encode(new Date('2030-01-02T03:04:05.250Z'));
 * console.log(Buffer.from(der).toString('latin1', 2)); // => 20300102030405Z
 * ```
 */
export function generalizedTime(options?: TimeOptions): Schema<Date> {
  return new Schema(generalizedTimeNode(options));
}

/**
 * A DATE, as text such as `'2030-01-02'`.
 *
 * @example
 * ```js
 * import { t } from 'redder';
 *
 * console.log(Buffer.from(t.date().encode('2030-01-02')).toString('hex')); // => 1f1f083230333030313032
 * ```
 */
export function date(): Schema<string> {
  return new Schema(isoTimeNode(tags.DATE, iso.ISO_DATE));
}

/** A TIME-OF-DAY, as text such as `'03:04:05'`. */
export function timeOfDay(): Schema<string> {
  return new Schema(isoTimeNode(tags.TIME_OF_DAY, iso.ISO_TIME_OF_DAY));
}

/** A DATE-TIME, as text such as `'2030-01-02T03:04:05'`. It has no zone. */
export function dateTime(): Schema<string> {
  return new Schema(isoTimeNode(tags.DATE_TIME, iso.ISO_DATE_TIME));
}

/** A DURATION, as text such as `'P1Y2M3DT4H5M6S'`. */
export function duration(): Schema<string> {
  return new Schema(isoTimeNode(tags.DURATION, iso.ISO_DURATION));
}

/** A TIME, as text of ISO 8601: a date, a time of day, both, an interval or a recurrence. */
export function time(): Schema<string> {
  return new Schema(isoTimeNode(tags.TIME, iso.ISO_TIME));
}
