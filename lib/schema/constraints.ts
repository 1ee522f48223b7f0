import { Asn1Error } from '../core/error.js';
import { type Change, invalidSchema, type Node, rewrite } from './node.js';

type Bound = number | bigint;

/** A minimum and a maximum, both included. */
export type Interval<B = Bound> = readonly [B, B];

function isInterval(interval: unknown): boolean {
  const isBound = (bound: unknown): bound is Bound => typeof bound === 'number' || typeof bound === 'bigint';
  return Array.isArray(interval) && interval.every(isBound) && interval[0] <= interval[1];
}

/** Adds a limit on a type's `size` or `range` to those that it has. `limits` are two bounds, or intervals. */
export function constrain(target: Node, what: 'size' | 'range', limits: unknown[]): Node {
  const intervals = (Array.isArray(limits[0]) ? limits : [[limits[0], limits[1] ?? limits[0]]]) as Interval[];
  if (!intervals.every(isInterval)) throw invalidSchema(`.${what}() takes a minimum and a maximum, in that order`);
  const add: Change = (node, passed) => {
    if (node.kind === 'explicit') return { ...node, inner: rewrite(node.inner, add, passed) };
    const measure = node.kind === 'leaf' ? node[what] : node.kind === 'list' && what === 'size' && node.size;
    if (!measure) throw invalidSchema(`this type has no ${what}`);
    const earlier = 'check' in node ? node.check : undefined;
    const check = (value: unknown): void => {
      earlier?.(value);
      const measured = measure(value as never);
      for (let index = 0; index < intervals.length; index++) {
        if (measured >= intervals[index][0] && measured <= intervals[index][1]) return;
      }
      const expected = intervals.map((interval) => interval.join(' to ')).join(' or ');
      const got = typeof measured === 'number' ? measured : 'another'; // a bigint may be key material
      throw new Asn1Error('OUT_OF_RANGE', `expected a ${what === 'size' ? what : 'value'} of ${expected}, got ${got}`);
    };
    return { ...node, check } as Node;
  };
  return rewrite(target, add);
}

export function lengthOf(value: { length: number }): number {
  return value.length;
}

/** SIZE counts characters, and a surrogate pair is one. */
export function countCharacters(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >> 10 === 0x37) count--;
  return count;
}

export function countUtf8Bytes(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) count += code < 0x800 || code >> 11 === 0x1b ? 1 : 2;
  }
  return count;
}
