import { Asn1Error, wrongType } from '../core/error.js';
import { writeByte, writeHeader, writePair } from './header.js';
import type { Sink } from './sink.js';

const DAY = 86_400_000;
const YEAR_0 = -62_167_219_200_000;
const YEAR_1950 = -631_152_000_000;
const YEAR_2050 = 2_524_608_000_000;
const YEAR_10000 = 253_402_300_800_000;
const DAYS_IN_400_YEARS = 146_097;
/** From 1 March of the year -400, so that no count is negative and a leap day ends its year. */
const DAYS_BEFORE_1970 = 719_468 + DAYS_IN_400_YEARS;
const ZERO = 0x30;

/** Two ASCII digits in 16 bits. Multiplying by 103 / 1024 divides exactly by ten below 179. */
function digitPair(value: number): number {
  return 0x3030 + value + 246 * ((value * 103) >> 10);
}

function writeTime(sink: Sink, used: number, value: unknown, tag: number, generalized: boolean): number {
  let time: number;
  try {
    time = Date.prototype.getTime.call(value); // takes a Date from any realm, and nothing else
  } catch {
    throw wrongType('a Date', value);
  }
  if (!(generalized ? time >= YEAR_0 && time < YEAR_10000 : time >= YEAR_1950 && time < YEAR_2050)) {
    throw outsideRange(new Date(time), generalized);
  }
  const daysSince1970 = Math.floor(time / DAY);
  const millisecondOfDay = (time - daysSince1970 * DAY) | 0;
  const secondOfDay = (millisecondOfDay / 1000) | 0;
  const minuteOfDay = (secondOfDay / 60) | 0;
  const hour = (minuteOfDay / 60) | 0;

  // Counting in quarter days makes the Gregorian century and year lengths whole numbers.
  const quarterDays = 4 * ((daysSince1970 + DAYS_BEFORE_1970) | 0) + 3;
  const centuries = (quarterDays / DAYS_IN_400_YEARS) | 0;
  const quarterDaysOfCentury = (quarterDays - centuries * DAYS_IN_400_YEARS) | 3;
  const yearOfCentury = (quarterDaysOfCentury / 1461) | 0;
  const dayFromMarch = (quarterDaysOfCentury - yearOfCentury * 1461) >> 2;
  const monthFromMarch = ((5 * dayFromMarch + 2) / 153) | 0;
  const day = dayFromMarch - (((153 * monthFromMarch + 2) / 5) | 0) + 1;
  const inNextYear = (monthFromMarch + 6) >> 4; // January and February
  const month = monthFromMarch + 3 - 12 * inNextYear;
  const year = 100 * (centuries - 4) + yearOfCentury + inNextYear;
  const century = (year / 100) | 0;

  let after = writeByte(sink, used, 0x5a); // Z
  if (generalized) after = writeFraction(sink, after, millisecondOfDay - 1000 * secondOfDay);
  const at = sink.claim(after, 12);
  const { view } = sink;
  view.setInt32(at, (digitPair(year - 100 * century) << 16) | digitPair(month));
  view.setInt32(at + 4, (digitPair(day) << 16) | digitPair(hour));
  view.setInt32(at + 8, (digitPair(minuteOfDay - 60 * hour) << 16) | digitPair(secondOfDay - 60 * minuteOfDay));
  after += 12;
  if (generalized) after = writePair(sink, after, digitPair(century));
  return writeHeader(sink, after, tag, after - used);
}

/** No trailing zeros, and no point without digits (X.690 11.7.3). */
function writeFraction(sink: Sink, used: number, milliseconds: number): number {
  if (milliseconds === 0) return used;
  for (let place = 0, after = used; ; place++, milliseconds = (milliseconds / 10) | 0) {
    if (place === 3) return writeByte(sink, after, 0x2e);
    if (after > used || milliseconds % 10 > 0) after = writeByte(sink, after, ZERO + (milliseconds % 10));
  }
}

function outsideRange(date: Date, generalized: boolean): Asn1Error {
  const year = date.getUTCFullYear();
  return Number.isNaN(year)
    ? new Asn1Error('INVALID_VALUE', 'expected a valid Date, got an invalid one')
    : new Asn1Error('OUT_OF_RANGE', `expected a year from ${generalized ? '0 to 9999' : '1950 to 2049'}, got ${year}`);
}

export function writeUtcTime(sink: Sink, used: number, value: unknown, tag: number): number {
  return writeTime(sink, used, value, tag, false);
}

export function writeGeneralizedTime(sink: Sink, used: number, value: unknown, tag: number): number {
  return writeTime(sink, used, value, tag, true);
}
