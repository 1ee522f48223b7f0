import type { Interval } from '../model.js';
import type { ConstraintSyntax, ValueSyntax } from '../parse/syntax.js';

/** Sorts intervals, drops the empty ones and joins those that overlap. */
function normalize(intervals: readonly Interval[]): Interval[] {
  const joined: Interval[] = [];
  for (const [min, max] of intervals
    .filter(([min, max]) => min <= max)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))) {
    const last = joined.at(-1);
    if (!last || min > last[1]) joined.push([min, max]);
    else if (max > last[1]) joined[joined.length - 1] = [last[0], max];
  }
  return joined;
}

/** What two normalized lists have in common. */
export function intersect(a: readonly Interval[], b: readonly Interval[]): Interval[] {
  const common: Interval[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const min = a[i][0] > b[j][0] ? a[i][0] : b[j][0];
    const max = a[i][1] < b[j][1] ? a[i++][1] : b[j++][1];
    if (min <= max) common.push([min, max]);
  }
  return common;
}

/** The sizes or the values that a constraint allows; undefined if it sets no limit on them that is enforced. */
export function allowedBy(
  constraint: ConstraintSyntax,
  what: 'size' | 'range',
  integer: (value: ValueSyntax) => bigint,
): Interval[] | undefined {
  const bound = (value: ValueSyntax, step: bigint): bigint | number =>
    value.at.text === 'MIN' ? -Infinity : value.at.text === 'MAX' ? Infinity : integer(value) + step;
  switch (constraint.kind) {
    case 'size': {
      const sizes = what === 'size' ? allowedBy(constraint.inner, 'range', integer) : undefined;
      return sizes && intersect(sizes, [[0n, Infinity]]);
    }
    case 'range': {
      const { min, max, open } = constraint;
      return what === 'range'
        ? normalize([[bound(min, open[0] ? 1n : 0n), bound(max, open[1] ? -1n : 0n)]])
        : undefined;
    }
    case 'unenforced':
    case 'table':
    case 'containing':
      return undefined;
    default: {
      const parts = constraint.parts.map((part) => allowedBy(part, what, integer));
      const limits = parts.filter((part) => part !== undefined);
      if (constraint.kind === 'union') return limits.length === parts.length ? normalize(limits.flat()) : undefined;
      return limits.length > 0 ? limits.reduce(intersect) : undefined;
    }
  }
}
