// Milliseconds, as a Date counts them.
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;
export const YEAR_1950 = -631_152_000_000;
export const YEAR_2050 = 2_524_608_000_000;
export const YEAR_0 = -62_167_219_200_000;
export const YEAR_10000 = 253_402_300_800_000;
/** From 1 March of the year -400, so that no count is negative and a leap day ends its year. */
export const DAYS_BEFORE_1970 = 865_565;

function monthLength(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Milliseconds since 1970; NaN if the calendar has no such moment. */
export function timeOf(year: number, month: number, day: number, hour: number, minute: number, second: number): number {
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59) return NaN;
  if (day > 28 && day > monthLength(year, month)) return NaN;
  const early = (month - 3) >>> 31; // January and February count with the year before
  const years = year + 400 - early;
  const centuries = (years / 100) | 0;
  const daysBeforeMonth = (979 * (month + 12 * early) - 2919) >> 5;
  const days = 365 * years + (years >> 2) - centuries + (centuries >> 2) + daysBeforeMonth + day - 1;
  return (days - DAYS_BEFORE_1970) * DAY + ((hour * 60 + minute) * 60 + second) * 1000;
}
