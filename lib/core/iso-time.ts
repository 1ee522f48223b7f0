import { isLeapYear, monthLength } from './calendar.js';

// The time types of X.680 38. Their values are ISO 8601 text in the extended format, and their content is that text
// with some separators dropped (X.690 8.26).

export const MAX_ISO_TIME_LENGTH = 256;

export interface IsoTimeType {
  /** For a message, as in "expected a DATE such as 2030-01-02". */
  readonly expected: string;
  /** The content that DER has for the text (X.690 11.9); undefined if the text is no value of the type. */
  contentOf(text: string): string | undefined;
  /** The text for some content, with its separators put back. It is not checked. */
  textOf(content: string): string;
}

/** DATE and DATE-TIME start with the Gregorian calendar. */
const FIRST_YEAR = '1582';

/** A year of four digits, or one with a sign, which may have more. Then a month and a day, a day, or a week and a day. */
const ANY_DATE = /^(\d{4}|[+-]\d{4,15})(?:-(\d\d)(?:-(\d\d))?|-(\d{3})|-W(\d\d)(?:-[1-7])?)?$/;
const CENTURY = /^(\d\d|[+-]\d{2,13})C$/;
const ANY_TIME = /^(\d\d)(?::(\d\d)(?::(\d\d))?)?(?:\.(\d+))?(?:Z|([+-])(\d\d)(?::(\d\d))?)?$/;
const OFFSET = /(?<=(?:^|T)\d\d(?::\d\d){0,2}(?:\.\d+)?)[+-]\d\d(?::\d\d)?$/;

/** The day of the week of 31 December, where Sunday is 0. */
function lastWeekday(year: number): number {
  const days = year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
  return ((days % 7) + 7) % 7;
}

/** A year has 53 weeks if it ends on a Thursday, or the year before it on a Wednesday. */
function weeksIn(year: number): number {
  return lastWeekday(year) === 4 || lastWeekday(year - 1) === 3 ? 53 : 52;
}

/** Whether a part that may be absent counts from 1 to `last`. */
function countsTo(digits: string | undefined, last: number): boolean {
  return digits === undefined || (Number(digits) >= 1 && Number(digits) <= last);
}

function isDate(text: string): boolean {
  const match = ANY_DATE.exec(text);
  if (!match) return CENTURY.test(text);
  const year = Number(match[1]);
  const [month, day, dayOfYear, week] = match.slice(2);
  if (!countsTo(month, 12) || !countsTo(day, monthLength(year, Number(month)))) return false;
  return countsTo(dayOfYear, isLeapYear(year) ? 366 : 365) && countsTo(week, weeksIn(year));
}

function isTime(text: string): boolean {
  const match = ANY_TIME.exec(text);
  if (!match) return false;
  const [hour, minute, second, fraction] = match.slice(1, 5).map((digits) => Number(digits ?? 0));
  const [offsetHours, offsetMinutes] = match.slice(6).map((digits) => Number(digits ?? 0));
  const isEndOfDay = hour === 24 && minute === 0 && second === 0 && fraction === 0;
  const isMinusZero = match[5] === '-' && offsetHours === 0 && offsetMinutes === 0; // ISO 8601 writes it with a plus
  if (offsetHours > 23 || offsetMinutes > 59 || isMinusZero) return false;
  return isEndOfDay || (hour <= 23 && minute <= 59 && second <= 60);
}

function hasDate(point: string): boolean {
  return point.includes('T') || !isTime(point);
}

/** A date, a time of day, or both. An offset of whole hours loses its minutes. */
function canonicalPoint(text: string): string | undefined {
  const parts = text.split('T');
  const isValid = parts.length === 1 ? isDate(text) || isTime(text) : isDate(parts[0]) && isTime(parts[1]);
  if (!isValid || parts.length > 2) return undefined;
  return text.replace(OFFSET, (offset) => offset.replace(/:00$/, ''));
}

const DURATION_SHAPE = /^P(?:#W|(?!$)(?:#Y)?(?:#M)?(?:#D)?(?:T(?!$)(?:#H)?(?:#M)?(?:#S)?)?)$/;

/** A duration loses its parts that are zero, but for the last, which tells its precision. */
function canonicalDuration(text: string): string | undefined {
  // Each number becomes a #. It has no leading zero, and only the last may have a fraction.
  const shape = text.replace(/(?<=[A-Z])(?:0|[1-9]\d*)(?:\.\d+(?=[A-Z]$))?(?=[A-Z])/g, '#');
  if (text.includes('#') || !DURATION_SHAPE.test(shape)) return undefined;
  return text.replace(/(?<=[A-Z])0[YMDH](?!$)/g, '');
}

/** A duration, or two ends of which one may be a duration. An end loses an offset that its start has too. */
function canonicalInterval(ends: readonly string[]): string | undefined {
  if (ends.length === 1) return canonicalDuration(ends[0]);
  const [start, end] = ends.map((text) => (text.startsWith('P') ? canonicalDuration(text) : canonicalPoint(text)));
  if (ends.length !== 2 || start === undefined || end === undefined) return undefined;
  if (start.startsWith('P') || end.startsWith('P')) return start[0] === end[0] ? undefined : `${start}/${end}`;
  if (hasDate(start) !== hasDate(end)) return undefined;
  const sharesOffset = OFFSET.exec(start)?.[0] === OFFSET.exec(end)?.[0];
  return `${start}/${sharesOffset ? end.replace(OFFSET, '') : end}`;
}

function canonicalTime(text: string): string | undefined {
  const [first, ...rest] = text.split('/');
  if (/^R\d*$/.test(first)) {
    const interval = canonicalInterval(rest);
    return interval && `${first}/${interval}`;
  }
  return rest.length > 0 || first.startsWith('P') ? canonicalInterval([first, ...rest]) : canonicalPoint(text);
}

function withFullStops(text: string): string {
  return text.includes(',') ? text.replaceAll(',', '.') : text;
}

const CALENDAR_DATE = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/;
const CLOCK_TIME = /^(?:(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)|24:00:00)$/;
/** What follows the date in the commonest form of a TIME, which is canonical as it stands. */
const EVERYDAY_TIME = /^.{10}T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-][01]\d:(?:30|45))?$/;
const SHORTEST_MONTH = 28;

function isCalendarDate(text: string): boolean {
  if (!CALENDAR_DATE.test(text)) return false;
  const day = Number(text.slice(8));
  return day <= SHORTEST_MONTH || day <= monthLength(Number(text.slice(0, 4)), Number(text.slice(5, 7)));
}

function dateContent(text: string): string | undefined {
  const year = text.slice(0, 4);
  return isCalendarDate(text) && year >= FIRST_YEAR ? year + text.slice(5, 7) + text.slice(8) : undefined;
}

function timeOfDayContent(text: string): string | undefined {
  return CLOCK_TIME.test(text) ? text.slice(0, 2) + text.slice(3, 5) + text.slice(6) : undefined;
}

function timeContent(text: string): string | undefined {
  return EVERYDAY_TIME.test(text) && isCalendarDate(text.slice(0, 10)) ? text : canonicalTime(withFullStops(text));
}

const dateText = (content: string): string => `${content.slice(0, 4)}-${content.slice(4, 6)}-${content.slice(6)}`;
const timeText = (content: string): string => `${content.slice(0, 2)}:${content.slice(2, 4)}:${content.slice(4)}`;

export const ISO_DATE: IsoTimeType = {
  expected: 'a DATE such as 2030-01-02, from the year 1582',
  contentOf: dateContent,
  textOf: dateText,
};

export const ISO_TIME_OF_DAY: IsoTimeType = {
  expected: 'a TIME-OF-DAY such as 03:04:05',
  contentOf: timeOfDayContent,
  textOf: timeText,
};

export const ISO_DATE_TIME: IsoTimeType = {
  expected: 'a DATE-TIME such as 2030-01-02T03:04:05, from the year 1582',
  contentOf(text) {
    const date = dateContent(text.slice(0, 10));
    const time = timeOfDayContent(text.slice(11));
    return date && time && text[10] === 'T' ? date + time : undefined;
  },
  textOf: (content) => `${dateText(content.slice(0, 8))}T${timeText(content.slice(8))}`,
};

export const ISO_DURATION: IsoTimeType = {
  expected: 'a DURATION such as P1Y2M3DT4H5M6S',
  contentOf: (text) => canonicalDuration(withFullStops(text))?.slice(1),
  textOf: (content) => `P${content}`,
};

export const ISO_TIME: IsoTimeType = {
  expected: 'a TIME in the extended format of ISO 8601, such as 2030-01-02T03:04:05Z',
  contentOf: timeContent,
  textOf: (content) => content,
};
