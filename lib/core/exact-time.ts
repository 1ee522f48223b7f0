import { timeOf } from './calendar.js';
import { Asn1Error } from './error.js';

/** Marks the class in both copies of the package. */
const EXACT_TIME = /* @__PURE__ */ Symbol.for('redder.ExactTime');

const ISO_8601 = /^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(?:\.(\d{1,256}))?Z?$/;

/** The millisecond of a Date that stands for `text`, or NaN. A leap second ends a day of UTC, and counts as second 59. */
export function nearestTime(text: unknown): number {
  const match = typeof text === 'string' && ISO_8601.exec(text);
  if (!match) return NaN;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map(Number);
  const isLeap = second === 60 && (!text.endsWith('Z') || (hour === 23 && minute === 59));
  const milliseconds = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));
  return timeOf(year, month, day, hour, minute, isLeap ? 59 : second) + milliseconds;
}

function withoutTrailingZeros(text: string): string {
  return text.replace(/(\.\d*[1-9])0+(?=Z?$)|\.0+(?=Z?$)/, '$1');
}

/** The text of an `ExactTime`, from this copy of the package or the other. Undefined if a setter has moved it. */
export function exactTextOf(date: Date): string | undefined {
  const { text } = date as ExactTime;
  const isExact = EXACT_TIME in date && nearestTime(text) === date.getTime();
  return isExact ? withoutTrailingZeros(text) : undefined;
}

function timeOfArguments(given: unknown[]): number {
  if (given.some((each) => typeof each === 'bigint' || typeof each === 'symbol')) {
    throw new Asn1Error('WRONG_TYPE', 'expected a time as text, as a Date or as numbers');
  }
  if (typeof given[0] !== 'string') return new Date(...(given as [number])).getTime();
  const time = nearestTime(given[0]);
  if (Number.isNaN(time)) throw new Asn1Error('INVALID_VALUE', 'expected a time such as 2030-01-01T00:00:00.123456Z');
  return time;
}

/**
 * A time that a Date cannot hold: one with a fraction finer than a millisecond, a leap second, or no zone. It is the
 * nearest earlier Date, and encodes as its `text`. Once a setter has moved it, it counts as a plain Date.
 */
export class ExactTime extends Date {
  /** The whole time in ISO 8601. With no `Z` it is a local time of an unknown zone, which the Date reads as UTC. */
  readonly text: string;

  /** Takes text such as `2030-01-01T00:00:00.123456Z` or `2016-12-31T23:59:60Z`. */
  constructor(text: string);
  /** Takes what `Date` takes, since libraries copy a date with `new date.constructor(+date)`. */
  constructor(time: number | Date, ...more: number[]);
  constructor(...given: unknown[]) {
    super(timeOfArguments(given));
    // Fake timers replace Date with a function that returns a plain Date, whatever class it was called for.
    Object.setPrototypeOf(this, new.target.prototype);
    const [first] = given;
    const copied = typeof first === 'object' && first !== null ? exactTextOf(first as Date) : undefined;
    const text = typeof first === 'string' ? first : (copied ?? Date.prototype.toJSON.call(this));
    this.text = withoutTrailingZeros(text ?? ''); // an invalid date has none
    Object.defineProperty(this, EXACT_TIME, { value: true });
  }

  /** The `text`, so that JSON loses nothing. */
  override toJSON(): string {
    return exactTextOf(this) ?? super.toJSON();
  }
}
