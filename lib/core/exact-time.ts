import { timeOf } from './calendar.js';
import { Asn1Error } from './error.js';

/** Marks the class in both copies of the package. */
export const EXACT_TIME = /* @__PURE__ */ Symbol.for('redder.ExactTime');

const ISO_8601 = /^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(?:\.(\d{1,256}))?Z?$/;

/** The millisecond of a Date that stands for `text`, or NaN. A leap second ends a day of UTC, and counts as second 59. */
export function nearestTime(text: unknown): number {
  const match = typeof text === 'string' && ISO_8601.exec(text);
  if (!match) return NaN;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map(Number);
  const isLeap = second === 60 && (!text.endsWith('Z') || (hour === 23 && minute === 59));
  return timeOf(year, month, day, hour, minute, isLeap ? 59 : second) + Number(`${match[7] ?? ''}000`.slice(0, 3));
}

/**
 * A time that a Date cannot hold: one with a fraction finer than a millisecond, a leap second, or no zone. It is the
 * nearest earlier Date, and encodes as its `text`. Once a setter has moved it, it counts as a plain Date.
 */
export class ExactTime extends Date {
  /** The whole time in ISO 8601. With no `Z` it is a local time of an unknown zone, which the Date reads as UTC. */
  readonly text: string;

  /** Takes text such as `2030-01-01T00:00:00.123456Z` or `2016-12-31T23:59:60Z`. */
  constructor(text: string) {
    super(nearestTime(text));
    if (Number.isNaN(this.getTime())) {
      throw new Asn1Error('INVALID_VALUE', 'expected a time such as 2030-01-01T00:00:00.123456Z');
    }
    this.text = text.replace(/(\.\d*[1-9])0+(?=Z?$)|\.0+(?=Z?$)/, '$1');
    Object.defineProperties(this, { [EXACT_TIME]: { value: true }, text: { writable: false } });
  }

  /** The `text`, so that JSON loses nothing. */
  override toJSON(): string {
    return nearestTime(this.text) === this.getTime() ? this.text : super.toJSON();
  }
}
