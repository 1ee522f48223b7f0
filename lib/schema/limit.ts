import { type DraftError, outOfRange } from '../core/draft-error.js';
import { Asn1Error } from '../core/error.js';

type Bound = number | bigint;

/** A minimum and a maximum, both included. */
export type Interval<B = Bound> = readonly [B, B];

/** Throws if a value, already known to be of the right type, breaks a size or range limit. */
export type Check = (value: unknown) => void;

/** Measures a value for `.size()` or `.range()`. */
export type Measure = (value: never) => Bound;

function isInterval(interval: unknown): boolean {
  const isBound = (bound: unknown): bound is Bound => typeof bound === 'number' || typeof bound === 'bigint';
  return Array.isArray(interval) && interval.every(isBound) && interval[0] <= interval[1];
}

/** What one call of `.size()` or `.range()` allows. */
export class Limit {
  readonly intervals: readonly Interval[];

  /** `limits` are two bounds, or intervals. */
  constructor(
    readonly what: 'size' | 'range',
    limits: unknown[],
  ) {
    const intervals = (Array.isArray(limits[0]) ? limits : [[limits[0], limits[1] ?? limits[0]]]) as Interval[];
    if (!intervals.every(isInterval)) {
      throw new Asn1Error('INVALID_SCHEMA', `.${what}() takes a minimum and a maximum, in that order`);
    }
    this.intervals = intervals.map(([min, max]) => [min, max]);
  }

  misplaced(): Asn1Error {
    return new Asn1Error('INVALID_SCHEMA', `this type has no ${this.what}`);
  }

  broken(got: number | string, offset?: number): DraftError {
    const allowed = this.intervals.map(([min, max]) => (min < max ? `${min} to ${max}` : min)).join(' or ');
    return outOfRange(this.what === 'size' ? `a size of ${allowed}` : allowed, got, offset);
  }

  /** A check of this limit, after the `earlier` ones. */
  checkOf(measure: Measure | undefined, earlier: Check | undefined): Check {
    if (!measure) throw this.misplaced();
    const { intervals } = this;
    return (value) => {
      earlier?.(value);
      const measured = measure(value as never);
      for (let index = 0; index < intervals.length; index++) {
        if (measured >= intervals[index][0] && measured <= intervals[index][1]) return;
      }
      throw this.broken(typeof measured === 'number' ? measured : 'another'); // a bigint may be key material
    };
  }
}
