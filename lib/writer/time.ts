import { DAY, YEAR_1950, YEAR_2000, YEAR_2050 } from '../core/calendar.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { writeHeader, writePair } from './header.js';
import type { Sink } from './sink.js';
import { writeUtf8String } from './strings.js';

/** From 1 March 1948, so that no count is negative and a leap day ends its year. */
const DAYS_BEFORE_1970 = 7976;

function timeOf(value: unknown): number {
  try {
    return Date.prototype.getTime.call(value); // takes a Date from any realm, and nothing else
  } catch {
    throw wrongType('a Date', value);
  }
}

/** Two numbers below 100 as four ASCII digits. Multiplying by 103 / 1024 divides both by ten at once. */
function fourDigits(first: number, second: number): number {
  const both = (first << 16) | second;
  return (0x30303030 + both + Math.imul((Math.imul(both, 103) >> 10) & 0xf000f, 246)) | 0;
}

/** Writes YYMMDDHHMMSSZ for a Date from 1950 to 2049, in which years every fourth is a leap year. */
function writeDigits(sink: Sink, used: number, time: number): number {
  const days = Math.floor(time / DAY) | 0;
  const seconds = (((time - days * DAY) >>> 0) / 1000) >>> 0;
  const minutes = (seconds / 60) >>> 0;
  const hour = (seconds / 3600) >>> 0;

  const quarterDays = (((days + DAYS_BEFORE_1970) << 2) + 3) >>> 0;
  const years = (quarterDays / 1461) >>> 0;
  const dayFromMarch = (quarterDays - Math.imul(years, 1461)) >> 2;
  // Months from March have 153 days in every five: 2141 / 65536 of a month to a day.
  const scaled = (Math.imul(dayFromMarch, 2141) + 197_913) | 0;
  const day = (((scaled & 0xffff) / 2141) >>> 0) + 1;
  const inNextYear = ((scaled >> 16) + 3) >> 4; // January and February
  const month = (scaled >> 16) - Math.imul(inNextYear, 12);
  const year = ((years + inNextYear + 48) >>> 0) % 100;

  const at = sink.claim(used, 13);
  const { view } = sink;
  view.setInt32(at, fourDigits(year, month));
  view.setInt32(at + 4, fourDigits(day, hour));
  view.setInt32(at + 8, fourDigits(minutes - Math.imul(hour, 60), seconds - Math.imul(minutes, 60)));
  view.setUint8(at + 12, 0x5a);
  return used + 13;
}

function checkYear(time: number, first: number, last: number): void {
  const year = new Date(time).getUTCFullYear();
  if (Number.isNaN(year)) throw new Asn1Error('INVALID_VALUE', 'expected a valid Date, got an invalid one');
  if (year < first || year > last)
    throw new Asn1Error('OUT_OF_RANGE', `expected a year from ${first} to ${last}, got ${year}`);
}

export function writeUtcTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = timeOf(value);
  if (!(time >= YEAR_1950 && time < YEAR_2050)) checkYear(time, 1950, 2049);
  return writeHeader(sink, writeDigits(sink, used, time), tag, 13);
}

export function writeGeneralizedTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = timeOf(value);
  if (time >= YEAR_1950 && time < YEAR_2050 && time % 1000 === 0) {
    return writeHeader(
      sink,
      writePair(sink, writeDigits(sink, used, time), time < YEAR_2000 ? 0x3139 : 0x3230),
      tag,
      15,
    );
  }
  checkYear(time, 0, 9999);
  // No trailing zeros in the fraction, and no point without digits (X.690 11.7.3).
  return writeUtf8String(sink, used, new Date(time).toISOString().replace(/[-T:]|\.?0*(?=Z)/g, ''), tag);
}
