import { YEAR_1950, YEAR_2000, YEAR_2050 } from '../core/calendar.js';
import { Asn1Error, wrongType } from '../core/error.js';
import { writeHeader } from './header.js';
import type { Sink } from './sink.js';
import { writeUtf8String } from './strings.js';

/** From 1 January 1948. From then to 2049, the calendar repeats every four years. */
const DAYS_BEFORE_1970 = 8036;
/** MMDD for each day of those four years, filled in as they are met. */
const monthsAndDays = /* @__PURE__ */ new Int32Array(1461);

function timeOf(value: unknown): number {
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

function monthAndDay(time: number): number {
  const date = new Date(time);
  return fourDigits(date.getUTCMonth() + 1, date.getUTCDate());
}

/** Writes YYMMDDHHMMSSZ for a Date from 1950 to 2049, behind two other octets. */
function writeDigits(sink: Sink, used: number, time: number, pair: number): number {
  const total = (time / 1000 + DAYS_BEFORE_1970 * 86_400) >>> 0;
  const minutes = (total / 60) >>> 0;
  const hours = (total / 3600) >>> 0;
  const days = (total / 86_400) >>> 0;
  const year = (((days << 2) + 48 * 1461) >>> 0) / 1461;
  const yearAndSecond = fourDigits((year >>> 0) % 100, (total - Math.imul(minutes, 60)) | 0);
  const day = (monthsAndDays[days % 1461] ||= monthAndDay(time));

  const at = sink.claim(used, 15);
  const { view } = sink;
  view.setInt32(at + 11, (yearAndSecond << 8) | 0x5a);
  view.setInt32(at + 8, fourDigits((hours - Math.imul(days, 24)) | 0, (minutes - Math.imul(hours, 60)) | 0));
  view.setInt32(at + 4, day);
  view.setInt32(at, (pair << 16) | (yearAndSecond >> 16));
  return used + 15;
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
  const after = writeDigits(sink, used, time, (tag << 8) | 13);
  return tag < 256 ? after : writeHeader(sink, after - 2, tag, 13);
}

export function writeGeneralizedTime(sink: Sink, used: number, value: unknown, tag: number): number {
  const time = timeOf(value);
  if (time >= YEAR_1950 && time < YEAR_2050 && time % 1000 === 0) {
    return writeHeader(sink, writeDigits(sink, used, time, time < YEAR_2000 ? 0x3139 : 0x3230), tag, 15);
  }
  checkYear(time, 0, 9999);
  // No trailing zeros in the fraction, and no point without digits (X.690 11.7.3).
  return writeUtf8String(sink, used, new Date(time).toISOString().replace(/[-T:]|\.?0*(?=Z)/g, ''), tag);
}
