import {
  DAY,
  DAYS_BEFORE_1970,
  DAYS_IN_400_YEARS,
  DAYS_IN_4_YEARS,
  daysBeforeMonth,
  HOUR,
  MINUTE,
  monthOfDay,
  SECOND,
  YEAR_0,
  YEAR_10000,
  YEAR_1950,
  YEAR_2050,
  YEARS_BEFORE_0,
} from '../core/calendar.js';
import { DOT } from '../core/alphabet.js';
import { type DraftError, draftError, outOfRange, wrongValue } from '../core/draft-error.js';
import { exactTextOf, type ExactTime } from '../core/exact-time.js';
import { writeHeader } from './header.js';
import type { Sink } from './sink.js';
import { writeUtf8String } from './utf8.js';

const LETTER_Z = 0x5a;
/** YYMMDDhhmmssZ */
const UTC_TIME_LENGTH = 13;
/** YYYYMMDDhhmmssZ */
const GENERALIZED_TIME_LENGTH = 15;
const SECONDS_IN_DAY = 86_400;

function millisecondsOf(value: unknown): number {
  try {
    // The built-in takes a Date from any realm, and nothing else. V8 inlines it only when it is called as a method.
    const date = value as Date;
    return date.getTime === Date.prototype.getTime ? date.getTime() : Date.prototype.getTime.call(date);
  } catch {
    throw wrongValue('a Date', value);
  }
}

/**
 * Two numbers below 100 as four ASCII digits. Multiplying by 103 / 1024 divides both by ten at once. Adding 246 for
 * each ten then takes it from the low byte, and counts it in the high one.
 */
function fourDigits(first: number, second: number): number {
  const both = (first << 16) | second;
  const tens = (Math.imul(both, 103) >> 10) & 0x000f000f;
  return (0x30303030 + both + Math.imul(tens, 246)) | 0;
}

/** From 1 January 1948 to 1970. From then to 2049, the calendar repeats every four years. */
const DAYS_FROM_1948 = 8036;
/** MMDD for each day of those four years, filled in as they are met. */
const monthsAndDays = /* @__PURE__ */ new Int32Array(DAYS_IN_4_YEARS);

/** Stores YYYYMMDD. Centuries and years are counted from March, in quarters of a day, so that each is one division. */
function storeDate(view: DataView, at: number, daysFrom1970: number): void {
  const quarters = 4 * (daysFrom1970 + DAYS_BEFORE_1970) + 3;
  const centuries = (quarters / DAYS_IN_400_YEARS) | 0;
  const inCentury = (quarters - DAYS_IN_400_YEARS * centuries) | 3;
  const years = (inCentury / DAYS_IN_4_YEARS) | 0;
  const dayFromMarch = (inCentury - DAYS_IN_4_YEARS * years) >> 2;
  const month = monthOfDay(dayFromMarch);
  const day = dayFromMarch + 1 - daysBeforeMonth(month);
  const nextYear = month > 12 ? 1 : 0;
  const year = 100 * centuries + years - YEARS_BEFORE_0 + nextYear;
  view.setInt32(at, fourDigits((year / 100) | 0, year % 100));
  view.setInt32(at + 4, fourDigits(month - 12 * nextYear, day));
}

function wrongYear(time: number, first: number, last: number): DraftError {
  if (Number.isNaN(time)) return draftError('INVALID_VALUE', 'expected a valid Date, got an invalid one');
  return outOfRange(`a year from ${first} to ${last}`, new Date(time).getUTCFullYear());
}

/** The content of a GeneralizedTime for an `ExactTime`; undefined for a plain Date. */
function exactDigits(date: unknown, mayLackZone: boolean): string | undefined {
  const text = exactTextOf(date as Date);
  if (text !== undefined && !text.endsWith('Z') && !mayLackZone) {
    throw draftError('INVALID_VALUE', "a time with no zone needs a GeneralizedTime and rules: 'ber'"); // X.690 11.7.1
  }
  return text?.replace(/[-T:]/g, '');
}

export function writeUtcTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = millisecondsOf(value);
  if (!(time >= YEAR_1950 && time < YEAR_2050)) throw wrongYear(time, 1950, 2049);
  const exact = (value as ExactTime).text === undefined ? undefined : exactDigits(value, false);
  if (exact !== undefined) return writeUtf8String(sink, used, `${exact.slice(2, 14)}Z`, tag);

  // Counted from 1948, all of these fit an unsigned word.
  const seconds = (time / SECOND + DAYS_FROM_1948 * SECONDS_IN_DAY) >>> 0;
  const minutes = (seconds / 60) >>> 0;
  const hours = (seconds / 3600) >>> 0;
  const days = (seconds / SECONDS_IN_DAY) >>> 0;
  const yearsFrom1900 = (((days << 2) + 48 * DAYS_IN_4_YEARS) >>> 0) / DAYS_IN_4_YEARS;
  const yearAndSecond = fourDigits((yearsFrom1900 >>> 0) % 100, (seconds - Math.imul(minutes, 60)) | 0);
  const hourAndMinute = fourDigits((hours - Math.imul(days, 24)) | 0, (minutes - Math.imul(hours, 60)) | 0);

  const at = sink.claim(used, 2 + UTC_TIME_LENGTH);
  const { view } = sink;
  let monthAndDay = monthsAndDays[days % DAYS_IN_4_YEARS];
  if (monthAndDay === 0) {
    storeDate(view, at, days - DAYS_FROM_1948);
    monthAndDay = view.getInt32(at + 4);
    monthsAndDays[days % DAYS_IN_4_YEARS] = monthAndDay;
  }
  // Four words, last to first, each over the spare byte of the one before. The first has a short header in it.
  view.setInt32(at + 11, (yearAndSecond << 8) | LETTER_Z);
  view.setInt32(at + 8, hourAndMinute);
  view.setInt32(at + 4, monthAndDay);
  view.setInt32(at, (tag << 24) | (UTC_TIME_LENGTH << 16) | (yearAndSecond >> 16));
  return tag < 256 ? used + 2 + UTC_TIME_LENGTH : writeHeader(sink, used + UTC_TIME_LENGTH, tag, UTC_TIME_LENGTH);
}

/** The point and the digits of a fraction. It has no trailing zeros, and no point without digits (X.690 11.7.3). */
function fractionLength(milliseconds: number): number {
  if (milliseconds === 0) return 0;
  if (milliseconds % 10 !== 0) return 4;
  return milliseconds % 100 !== 0 ? 3 : 2;
}

function writeGeneralized(sink: Sink, used: number, value: unknown, tag: number, wholeSeconds: boolean): number {
  const time = millisecondsOf(value);
  if (!(time >= YEAR_0 && time < YEAR_10000)) throw wrongYear(time, 0, 9999);
  const exact = (value as ExactTime).text === undefined ? undefined : exactDigits(value, sink.rules === 'ber');
  if (exact !== undefined) return writeUtf8String(sink, used, wholeSeconds ? exact.replace(/\.\d+/, '') : exact, tag);

  const days = Math.floor(time / DAY) | 0;
  const inDay = (time - days * DAY) | 0;
  const seconds = (inDay / SECOND) | 0;
  const minutes = (inDay / MINUTE) | 0;
  const hours = (inDay / HOUR) | 0;
  const milliseconds = wholeSeconds ? 0 : inDay - SECOND * seconds;
  const extra = fractionLength(milliseconds);
  const length = GENERALIZED_TIME_LENGTH + extra;

  const at = sink.claim(used, length);
  const { view } = sink;
  // Words go last to first, each over the spare bytes of the one before.
  const fraction = fourDigits((milliseconds / 100) | 0, milliseconds % 100) >> (8 * (4 - extra));
  view.setInt32(at + length - 4, (fraction << 8) | LETTER_Z);
  view.setInt32(at + 11, (fourDigits(0, seconds - 60 * minutes) << 8) | (extra > 0 ? DOT : LETTER_Z));
  view.setInt32(at + 8, fourDigits(hours, minutes - 60 * hours));
  storeDate(view, at, days);
  return writeHeader(sink, used + length, tag, length);
}

export function writeGeneralizedTime(sink: Sink, used: number, value: unknown, tag: number): number {
  return writeGeneralized(sink, used, value, tag, false);
}

/** A GeneralizedTime with its fraction dropped. */
export function writeWholeSeconds(sink: Sink, used: number, value: unknown, tag: number): number {
  return writeGeneralized(sink, used, value, tag, true);
}
