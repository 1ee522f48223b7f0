// Milliseconds, as a Date counts them.
export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;
export const YEAR_1950 = -631_152_000_000;
export const YEAR_2050 = 2_524_608_000_000;
export const YEAR_0 = -62_167_219_200_000;
export const YEAR_10000 = 253_402_300_800_000;

// Days are counted from 1 March of the year -400, so that no count is negative and a leap day ends its year. January
// and February are then months 13 and 14 of the year before.
export const YEARS_BEFORE_0 = 400;
export const DAYS_BEFORE_1970 = 865_565;
export const DAYS_IN_4_YEARS = 1461;
export const DAYS_IN_400_YEARS = 146_097;

// From March on, months have 30.6 days on average. These fractions are near enough to give the right day for each month
// and the right month for each day, with a shift in place of a division. They are from Neri and Schneider, "Euclidean
// affine functions and their application to calendar algorithms" (2022).
const DAYS_IN_32_MONTHS = 979;
const DAYS_ROUNDING = -2919;
const MONTHS_IN_65536_DAYS = 2141;
const MONTHS_ROUNDING = 197_913;

export function daysBeforeMonth(monthFrom3To14: number): number {
  return (DAYS_IN_32_MONTHS * monthFrom3To14 + DAYS_ROUNDING) >> 5;
}

/** The inverse of `daysBeforeMonth`. */
export function monthOfDay(dayFromMarch: number): number {
  return (MONTHS_IN_65536_DAYS * dayFromMarch + MONTHS_ROUNDING) >> 16;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function monthLength(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Milliseconds since 1970; NaN if the calendar has no such moment. */
export function timeOf(year: number, month: number, day: number, hour: number, minute: number, second: number): number {
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59) return NaN;
  if (day > 28 && day > monthLength(year, month)) return NaN;
  const beforeMarch = (month - 3) >>> 31; // 1 or 0, with no branch to mispredict
  const years = year + YEARS_BEFORE_0 - beforeMarch;
  const centuries = (years / 100) | 0;
  const leapDays = (years >> 2) - centuries + (centuries >> 2);
  const days = 365 * years + leapDays + daysBeforeMonth(month + 12 * beforeMarch) + day - 1;
  return (days - DAYS_BEFORE_1970) * DAY + ((hour * 60 + minute) * 60 + second) * SECOND;
}
