import { DAY, DAYS_BEFORE_1970, YEAR_0, YEAR_10000, YEAR_1950, YEAR_2050 } from '../core/calendar.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { EXACT_TIME, type ExactTime } from '../core/exact-time.js';
import { writeHeader } from './header.js';
import type { Sink } from './sink.js';
import { writeUtf8String } from './utf8.js';

function millisecondsOf(value: unknown): number {
  try {
    // The built-in takes a Date from any realm, and nothing else. V8 inlines it only when it is called as a method.
    const date = value as Date;
    return date.getTime === Date.prototype.getTime ? date.getTime() : Date.prototype.getTime.call(date);
  } catch {
    throw wrongType('a Date', value);
  }
}

/** Two numbers below 100 as four ASCII digits. Multiplying by 103 / 1024 divides both by ten at once. */
function fourDigits(first: number, second: number): number {
  const both = (first << 16) | second;
  return (0x30303030 + both + Math.imul((Math.imul(both, 103) >> 10) & 0xf000f, 246)) | 0;
}

/** From 1 January 1948. From then to 2049, the calendar repeats every four years. */
const DAYS_FROM_1948 = 8036;
/** MMDD for each day of those four years, filled in as they are met. */
const monthsAndDays = /* @__PURE__ */ new Int32Array(1461);

/** Stores YYYYMMDD. Centuries and years are counted from March, in quarters of a day, so that each is one division. */
function storeDate(view: DataView, at: number, daysFrom1970: number): void {
  const quarters = 4 * (daysFrom1970 + DAYS_BEFORE_1970) + 3;
  const centuries = (quarters / 146_097) | 0;
  const inCentury = (quarters - 146_097 * centuries) | 3;
  const years = (inCentury / 1461) | 0;
  const inYear = (inCentury - 1461 * years) >> 2;
  const month = (2141 * inYear + 197_913) >> 16;
  const year = 100 * centuries + years - 400 + (month > 12 ? 1 : 0);
  view.setInt32(at, fourDigits((year / 100) | 0, year % 100));
  view.setInt32(at + 4, fourDigits(month > 12 ? month - 12 : month, inYear + 1 - ((979 * month - 2919) >> 5)));
}

function wrongYear(time: number, first: number, last: number): Asn1Error {
  return Number.isNaN(time)
    ? new Asn1Error('INVALID_VALUE', 'expected a valid Date, got an invalid one')
    : new Asn1Error('OUT_OF_RANGE', `expected a year from ${first} to ${last}, got ${new Date(time).getUTCFullYear()}`);
}

/** Writes an `ExactTime`, from this copy of the package or the other. Returns -1 if a setter has moved it. */
function writeExactTime(sink: Sink, used: number, date: ExactTime, tag: number, generalized: boolean): number {
  const { text } = date;
  if (!(EXACT_TIME in date) || date.toJSON() !== text) return -1;
  if (!text.endsWith('Z') && !(generalized && sink.rules === 'ber')) {
    throw new Asn1Error('INVALID_VALUE', "a time with no zone needs a GeneralizedTime and rules: 'ber'"); // X.690 11.7.1
  }
  const digits = text.replace(/[-T:]/g, '');
  return writeUtf8String(sink, used, generalized ? digits : `${digits.slice(2, 14)}Z`, tag);
}

export function writeUtcTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = millisecondsOf(value);
  if (!(time >= YEAR_1950 && time < YEAR_2050)) throw wrongYear(time, 1950, 2049);
  const exact =
    (value as ExactTime).text === undefined ? -1 : writeExactTime(sink, used, value as ExactTime, tag, false);
  if (exact >= 0) return exact;
  const total = (time / 1000 + DAYS_FROM_1948 * 86_400) >>> 0;
  const minutes = (total / 60) >>> 0;
  const hours = (total / 3600) >>> 0;
  const days = (total / 86_400) >>> 0;
  const year = (((days << 2) + 48 * 1461) >>> 0) / 1461;
  const yearAndSecond = fourDigits((year >>> 0) % 100, (total - Math.imul(minutes, 60)) | 0);

  const at = sink.claim(used, 15);
  const { view } = sink;
  let monthAndDay = monthsAndDays[days % 1461];
  if (monthAndDay === 0) {
    storeDate(view, at, days - DAYS_FROM_1948);
    monthsAndDays[days % 1461] = monthAndDay = view.getInt32(at + 4);
  }
  view.setInt32(at + 11, (yearAndSecond << 8) | 0x5a);
  view.setInt32(at + 8, fourDigits((hours - Math.imul(days, 24)) | 0, (minutes - Math.imul(hours, 60)) | 0));
  view.setInt32(at + 4, monthAndDay);
  view.setInt32(at, (tag << 24) | (13 << 16) | (yearAndSecond >> 16));
  return tag < 256 ? used + 15 : writeHeader(sink, used + 13, tag, 13);
}

export function writeGeneralizedTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = millisecondsOf(value);
  if (!(time >= YEAR_0 && time < YEAR_10000)) throw wrongYear(time, 0, 9999);
  const exact =
    (value as ExactTime).text === undefined ? -1 : writeExactTime(sink, used, value as ExactTime, tag, true);
  if (exact >= 0) return exact;
  const days = Math.floor(time / DAY) | 0;
  const inDay = (time - days * DAY) | 0;
  const seconds = (inDay / 1000) | 0;
  const minutes = (inDay / 60_000) | 0;
  const hours = (inDay / 3_600_000) | 0;
  const fraction = inDay - 1000 * seconds;
  // No trailing zeros in the fraction, and no point without digits (X.690 11.7.3).
  const length = fraction === 0 ? 15 : fraction % 10 ? 19 : fraction % 100 ? 18 : 17;
  const at = sink.claim(used, length);
  const { view } = sink;
  const digits = fourDigits((fraction / 100) | 0, fraction % 100);
  view.setInt32(at + length - 4, ((digits >> (8 * (19 - length))) << 8) | 0x5a);
  view.setInt32(at + 11, (fourDigits(0, seconds - 60 * minutes) << 8) | (fraction > 0 ? 0x2e : 0x5a));
  view.setInt32(at + 8, fourDigits(hours, minutes - 60 * hours));
  storeDate(view, at, days);
  return writeHeader(sink, used + length, tag, length);
}
