import { DOT, ZERO } from '../core/alphabet.js';
import { DAY, HOUR, MINUTE, SECOND, timeOf } from '../core/calendar.js';
import { ExactTime, nearestTime } from '../core/exact-time.js';
import type { Cursor } from './cursor.js';
import { readLatin1 } from './strings.js';

// X.680 46.3 and 47.3. Groups: year, month, day, hour, minute, second, fraction, zone.
const UTC_TIME = /^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?()(Z|[+-]\d{4})$/;
const GENERALIZED_TIME = /^(\d{4})(\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)?)?(?:[.,](\d+))?(Z|[+-]\d\d(?:\d\d)?)?$/;
const CANONICAL = /^(\d{12}|\d{14}(\.\d*[1-9])?)Z$/;
const MAX_TIME_LENGTH = 256;
const LETTER_Z = 0x5a;
/** No part of a time can be this. */
const NOT_DIGITS = 10_000;

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] ^ ZERO;
  const ones = bytes[at + 1] ^ ZERO;
  return tens < 10 && ones < 10 ? tens * 10 + ones : NOT_DIGITS;
}

/** RFC 5280 4.1.2.5.1 */
function fullYear(year: number): number {
  return year + (year < 50 ? 2000 : 1900);
}

/** The milliseconds in a canonical fraction of up to three digits, from its point to `end`; else NaN. */
function millisecondsIn(bytes: Uint8Array, at: number, end: number): number {
  if (bytes[at] !== DOT || end - at < 2 || end - at > 4 || bytes[end - 1] === ZERO) return NaN;
  let total = 0;
  for (let index = at + 1; index <= at + 3; index++) {
    const digit = index < end ? bytes[index] ^ ZERO : 0;
    if (digit > 9) return NaN;
    total = total * 10 + digit;
  }
  return total;
}

function readTime(cursor: Cursor, start: number, end: number, generalized: boolean): Date {
  const { bytes } = cursor;
  // The seconds end here.
  const at = start + (generalized ? 14 : 12);
  if ((generalized ? at < end : at === end - 1) && bytes[end - 1] === LETTER_Z) {
    const shortYear = twoDigits(bytes, at - 12);
    const year = generalized ? 100 * twoDigits(bytes, start) + shortYear : fullYear(shortYear);
    const time =
      timeOf(
        year,
        twoDigits(bytes, at - 10),
        twoDigits(bytes, at - 8),
        twoDigits(bytes, at - 6),
        twoDigits(bytes, at - 4),
        twoDigits(bytes, at - 2),
      ) + (at === end - 1 ? 0 : millisecondsIn(bytes, at, end - 1));
    if (year < NOT_DIGITS && !Number.isNaN(time)) return new Date(time);
  }
  return readAnyForm(cursor, start, end, generalized);
}

function lastUnit(match: RegExpExecArray): number {
  const [minute, second] = match.slice(5, 7);
  if (second) return SECOND;
  return minute ? MINUTE : HOUR;
}

function readAnyForm(cursor: Cursor, start: number, end: number, generalized: boolean): Date {
  if (end - start > MAX_TIME_LENGTH) throw cursor.error('TOO_LARGE', `a time over ${MAX_TIME_LENGTH} bytes`);
  const text = readLatin1(cursor, start, end);
  const match = (generalized ? GENERALIZED_TIME : UTC_TIME).exec(text);
  if (!match) throw cursor.error('MALFORMED', 'not a valid time');
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((digits) => Number(digits ?? 0));
  const [fraction = '', zone = ''] = match.slice(7);

  // ISO 8601 has 24:00 for the end of a day, which X.680 47.3 keeps from UTCTime and X.690 11.7.5 from DER.
  const endOfDay = generalized && hour === 24 && minute + second + Number(fraction) === 0;
  const leapSecond = second === 60;
  const [zoneHours, zoneMinutes] = [Number(zone.slice(1, 3)), Number(zone.slice(3))];
  const offset = (zone[0] === '-' ? -1 : 1) * (zoneHours * HOUR + zoneMinutes * MINUTE);
  const whole = timeOf(
    generalized ? year : fullYear(year),
    month,
    day,
    endOfDay ? 0 : hour,
    minute,
    leapSecond ? 59 : second,
  );
  if (Number.isNaN(whole) || zoneHours > 23 || zoneMinutes > 59) throw cursor.error('MALFORMED', 'not a valid time');

  // The fraction is of the last unit that is given.
  const scaled = BigInt(fraction) * BigInt(lastUnit(match));
  const scale = 10n ** BigInt(fraction.length);
  let date = new Date(whole + (endOfDay ? DAY : 0) + Number(scaled / scale) - offset);
  if (leapSecond || scaled % scale || !zone) {
    const iso = date.toISOString().slice(0, -1);
    const finer = String(scaled % scale)
      .padStart(fraction.length, '0')
      .replace(/0+$/, '');
    const exact = (leapSecond ? iso.replace(':59.', ':60.') : iso) + finer + (zone && 'Z');
    if (Number.isNaN(nearestTime(exact))) throw cursor.error('MALFORMED', 'not a valid time');
    date = new ExactTime(exact);
  }
  if (endOfDay || !match[6] || !CANONICAL.test(text)) cursor.notCanonical('time not in its canonical form');
  return date;
}

export function readUtcTime(cursor: Cursor, start: number, end: number): Date {
  return readTime(cursor, start, end, false);
}

export function readGeneralizedTime(cursor: Cursor, start: number, end: number): Date {
  return readTime(cursor, start, end, true);
}

/** A GeneralizedTime whose canonical form has no fraction. */
export function readWholeSeconds(cursor: Cursor, start: number, end: number): Date {
  const date = readTime(cursor, start, end, true);
  if (end - start > 'YYYYMMDDhhmmssZ'.length) cursor.notCanonical('a fraction, where the type has whole seconds');
  return date;
}
