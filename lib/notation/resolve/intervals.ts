import type { Interval } from '../model.js';
import type { ConstraintSyntax, RangeSyntax, ValueSyntax } from '../parse/syntax.js';

type IntegerOf = (value: ValueSyntax) => bigint;

const NOT_NEGATIVE: readonly Interval[] = [[0n, Infinity]];

function byMinimum([a]: Interval, [b]: Interval): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

/** Sorts intervals, and joins those that overlap. */
function normalize(intervals: Interval[]): Interval[] {
  const joined: Interval[] = [];
  for (const interval of intervals.sort(byMinimum)) {
    const [min, max] = interval;
    const last = joined.at(-1);
    if (!last || min > last[1]) joined.push(interval);
    else if (max > last[1]) joined[joined.length - 1] = [last[0], max];
  }
  return joined.slice();
}

/** What two normalized lists have in common. */
export function intersect(first: readonly Interval[], second: readonly Interval[]): Interval[] {
  const common: Interval[] = [];
  let inFirst = 0;
  let inSecond = 0;
  while (inFirst < first.length && inSecond < second.length) {
    const [firstMin, firstMax] = first[inFirst];
    const [secondMin, secondMax] = second[inSecond];
    const min = firstMin > secondMin ? firstMin : secondMin;
    const max = firstMax < secondMax ? firstMax : secondMax;
    if (min <= max) common.push([min, max]);
    if (firstMax < secondMax) inFirst++;
    else inSecond++;
  }
  return common.slice();
}

function intervalsOf({ min, max, excludesMin, excludesMax }: RangeSyntax, integerOf: IntegerOf): Interval[] {
  const bound = (value: ValueSyntax, step: bigint): bigint | number => {
    if (value.at.text === 'MIN') return -Infinity;
    if (value.at.text === 'MAX') return Infinity;
    return integerOf(value) + step;
  };
  const least = bound(min, excludesMin ? 1n : 0n);
  const most = min === max ? least : bound(max, excludesMax ? -1n : 0n);
  return least <= most ? [[least, most]] : [];
}

function unionOf(
  parts: readonly ConstraintSyntax[],
  what: 'size' | 'range',
  integerOf: IntegerOf,
): Interval[] | undefined {
  const intervals: Interval[] = [];
  let isLimited = true;
  for (const part of parts) {
    const allowed = allowedBy(part, what, integerOf);
    if (!allowed) isLimited = false;
    for (const interval of allowed ?? []) intervals.push(interval);
  }
  return isLimited ? normalize(intervals) : undefined;
}

/** The sizes or the values that a constraint allows; undefined if it sets no limit on them that is enforced. */
export function allowedBy(
  constraint: ConstraintSyntax,
  what: 'size' | 'range',
  integerOf: IntegerOf,
): Interval[] | undefined {
  switch (constraint.kind) {
    case 'size': {
      const sizes = what === 'size' ? allowedBy(constraint.inner, 'range', integerOf) : undefined;
      return sizes && intersect(sizes, NOT_NEGATIVE);
    }
    case 'range':
      return what === 'range' ? intervalsOf(constraint, integerOf) : undefined;
    case 'except':
      return allowedBy(constraint.inner, what, integerOf);
    case 'union':
      return unionOf(constraint.parts, what, integerOf);
    case 'intersection': {
      const limits = constraint.parts.map((part) => allowedBy(part, what, integerOf)).filter((each) => !!each);
      return limits.length > 0 ? limits.reduce(intersect) : undefined;
    }
    default:
      return undefined;
  }
}

/** A constraint without its extension markers: what the present version of a type allows. */
export function rootOf(constraint: ConstraintSyntax): ConstraintSyntax {
  if (constraint.kind === 'extensible') return constraint.root ? rootOf(constraint.root) : constraint;
  if ('parts' in constraint) return { ...constraint, parts: constraint.parts.map(rootOf) };
  return 'inner' in constraint ? { ...constraint, inner: rootOf(constraint.inner) } : constraint;
}
