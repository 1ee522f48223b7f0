import { DAY, DAYS_BEFORE_1970, YEAR_0, YEAR_10000, YEAR_1950, YEAR_2050 } from '../core/calendar.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { type ExactTime, nearestTime } from '../core/exact-time.js';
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

/** The day that was last written, and its digits. Times in one message, and in the next, are mostly close. */
const day = /* @__PURE__ */ Int32Array.of(-1, 0, 0);

/** Centuries and years are counted from March, in quarters of a day, so that each is one division. */
function setDay(days: number): void {
  const centuries = ((4 * days + 3) / 146_097) | 0;
  const inCentury = (4 * days + 3 - 146_097 * centuries) | 3;
  const years = (inCentury / 1461) | 0;
  const inYear = (inCentury - 1461 * years) >> 2;
  const month = (2141 * inYear + 197_913) >> 16;
  const year = 100 * centuries + years - 400 + (month > 12 ? 1 : 0);
  day[0] = days;
  day[1] = fourDigits((year / 100) | 0, year % 100);
  day[2] = fourDigits(month > 12 ? month - 12 : month, inYear + 1 - ((979 * month - 2919) >> 5));
}

/** Stores YYMMDDHHMMSSZ from `at` on, and returns the two digits of the century. */
function storeDigits(view: DataView, at: number, days: number, seconds: number): number {
  if (days !== day[0]) setDay(days);
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  view.setInt32(at + 9, (fourDigits(0, seconds - 60 * minutes) << 8) | 0x5a);
  view.setInt32(at + 6, fourDigits(hours, minutes - 60 * hours));
  view.setInt32(at + 2, day[2]);
  view.setUint16(at, day[1]);
  return day[1] >> 16;
}

function wrongYear(time: number, first: number, last: number): Asn1Error {
  return Number.isNaN(time)
    ? new Asn1Error('INVALID_VALUE', 'expected a valid Date, got an invalid one')
    : new Asn1Error('OUT_OF_RANGE', `expected a year from ${first} to ${last}, got ${new Date(time).getUTCFullYear()}`);
}

/** The digits of an `ExactTime`, from this copy of the package or the other, that no setter has moved. */
function exactDigits(sink: Sink, { text }: ExactTime, time: number, mayBeLocal: boolean): string | undefined {
  if (nearestTime(text) !== time) return undefined;
  if (!text.endsWith('Z') && !(mayBeLocal && sink.rules === 'ber')) {
    throw new Asn1Error('INVALID_VALUE', "a time with no zone needs a GeneralizedTime and rules: 'ber'"); // X.690 11.7.1
  }
  return text.replace(/[-T:]/g, '');
}

export function writeUtcTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = millisecondsOf(value);
  if (!(time >= YEAR_1950 && time < YEAR_2050)) throw wrongYear(time, 1950, 2049);
  const exact = (value as ExactTime).text !== undefined && exactDigits(sink, value as ExactTime, time, false);
  if (exact) return writeUtf8String(sink, used, `${exact.slice(2, 14)}Z`, tag);
  const days = Math.floor(time / DAY);
  const at = sink.claim(used, 13);
  storeDigits(sink.view, at, (days + DAYS_BEFORE_1970) | 0, (((time - days * DAY) | 0) / 1000) | 0);
  return writeHeader(sink, used + 13, tag, 13);
}

export function writeGeneralizedTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = millisecondsOf(value);
  if (!(time >= YEAR_0 && time < YEAR_10000)) throw wrongYear(time, 0, 9999);
  const exact = (value as ExactTime).text !== undefined && exactDigits(sink, value as ExactTime, time, true);
  if (exact) return writeUtf8String(sink, used, exact, tag);
  const days = Math.floor(time / DAY);
  const inDay = (time - days * DAY) | 0;
  const seconds = (inDay / 1000) | 0;
  const fraction = inDay - 1000 * seconds;
  // No trailing zeros in the fraction, and no point without digits (X.690 11.7.3).
  const length = fraction === 0 ? 15 : fraction % 10 ? 19 : fraction % 100 ? 18 : 17;
  const at = sink.claim(used, length);
  const { view } = sink;
  if (fraction > 0) {
    const digits = fourDigits((fraction / 100) | 0, fraction % 100);
    view.setInt32(at + length - 4, ((digits >> (8 * (19 - length))) << 8) | 0x5a);
  }
  view.setUint16(at, storeDigits(view, at + 2, (days + DAYS_BEFORE_1970) | 0, seconds));
  if (fraction > 0) view.setUint8(at + 14, 0x2e);
  return writeHeader(sink, used + length, tag, length);
}
