import { DAY, HOUR, MINUTE } from '../core/calendar.js';
import type { Reader } from './reader.js';
import { readFixedWidth } from './strings.js';

// X.680 46.3 and 47.3. Groups: year, month, day, hour, minute, second, fraction, zone.
const UTC_TIME = /^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)?()(Z|[+-]\d{4})$/;
const GENERALIZED_TIME = /^(\d{4})(\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)?)?(?:[.,](\d+))?(Z|[+-]\d\d(?:\d\d)?)?$/;
const CANONICAL = /^(\d{12}|\d{14}(\.\d*[1-9])?)Z$/;
const MAX_TIME_LENGTH = 256;
/** From 1 March of the year -400, so that no count is negative and a leap day ends its year. */
const DAYS_BEFORE_1970 = 865_565;

function monthLength(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Milliseconds since 1970; NaN if the calendar has no such moment. */
function timeOf(year: number, month: number, day: number, hour: number, minute: number, second: number): number {
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59) return NaN;
  if (day > 28 && day > monthLength(year, month)) return NaN;
  const early = (month - 3) >>> 31; // January and February count with the year before
  const years = year + 400 - early;
  const centuries = (years / 100) | 0;
  const daysBeforeMonth = (979 * (month + 12 * early) - 2919) >> 5;
  const days = 365 * years + (years >> 2) - centuries + (centuries >> 2) + daysBeforeMonth + day - 1;
  return (days - DAYS_BEFORE_1970) * DAY + ((hour * 60 + minute) * 60 + second) * 1000;
}

/** Two digits as a number. Anything else gives one that no part of a time can be. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] ^ 0x30;
  const ones = bytes[at + 1] ^ 0x30;
  return tens < 10 && ones < 10 ? tens * 10 + ones : 10_000;
}

/** RFC 5280 4.1.2.5.1 */
function fullYear(year: number): number {
  return year + (year < 50 ? 2000 : 1900);
}

function readTime(reader: Reader, start: number, end: number, generalized: boolean): Date {
  const { bytes } = reader;
  const at = end - 1;
  if (at - start === (generalized ? 14 : 12) && bytes[at] === 0x5a) {
    const shortYear = twoDigits(bytes, at - 12);
    const year = generalized ? 100 * twoDigits(bytes, start) + shortYear : fullYear(shortYear);
    const time = timeOf(
      year,
      twoDigits(bytes, at - 10),
      twoDigits(bytes, at - 8),
      twoDigits(bytes, at - 6),
      twoDigits(bytes, at - 4),
      twoDigits(bytes, at - 2),
    );
    if (year < 10_000 && !Number.isNaN(time)) return new Date(time);
  }
  return readAnyForm(reader, start, end, generalized);
}

function readAnyForm(reader: Reader, start: number, end: number, generalized: boolean): Date {
  const text = end - start > MAX_TIME_LENGTH ? '' : readFixedWidth(reader, start, end, 1);
  const match = (generalized ? GENERALIZED_TIME : UTC_TIME).exec(text);
  if (!match) throw reader.error('MALFORMED', 'not a valid time');
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((digits) => Number(digits ?? 0));
  const [fraction = '', zone] = match.slice(7);
  if (!zone) throw reader.error('UNREPRESENTABLE', 'a local time with no zone is no one Date');

  // ISO 8601 has 24:00 for the end of a day, which X.690 11.7.5 rules out.
  const endOfDay = hour === 24 && minute + second + Number(fraction) === 0;
  const leapSecond = second === 60;
  const [zoneHours, zoneMinutes] = [Number(zone.slice(1, 3)), Number(zone.slice(3))];
  const time = timeOf(
    generalized ? year : fullYear(year),
    month,
    day,
    endOfDay ? 0 : hour,
    minute,
    leapSecond ? 0 : second,
  );
  if (Number.isNaN(time) || zoneHours > 23 || zoneMinutes > 59) throw reader.error('MALFORMED', 'not a valid time');

  // The fraction is of the last unit that is given.
  const scaled = BigInt(fraction) * BigInt(match[6] ? 1000 : match[5] ? MINUTE : HOUR);
  const scale = 10n ** BigInt(fraction.length);
  if (leapSecond || scaled % scale) {
    throw reader.error('UNREPRESENTABLE', 'a Date holds neither a leap second nor less than a millisecond');
  }
  if (endOfDay || !match[6] || !CANONICAL.test(text)) reader.irregular('time not in its canonical form');
  const offset = (zone[0] === '-' ? -1 : 1) * (zoneHours * HOUR + zoneMinutes * MINUTE);
  return new Date(time + (endOfDay ? DAY : 0) + Number(scaled / scale) - offset);
}

export function readUtcTime(reader: Reader, start: number, end: number): Date {
  return readTime(reader, start, end, false);
}

export function readGeneralizedTime(reader: Reader, start: number, end: number): Date {
  return readTime(reader, start, end, true);
}
