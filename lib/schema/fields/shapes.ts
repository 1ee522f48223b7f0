import { builtIn } from '../../core/native.js';
import type { Struct } from '../values.js';

// Loading a field that is absent is slow once V8 has seen more than a few shapes of object at that place. Walking the
// keys that are there is then many times as fast, and else many times as slow.

/** A type with fewer optional fields than this gains little. */
export const MANY_OPTIONALS = 6;
const MANY_SHAPES = 5;
/** A prime, so that values which come in a cycle are all seen. */
const SAMPLE_EVERY = 61;

/** Watches the values of one SEQUENCE or SET. */
export class Shapes {
  private readonly seen = new Set<string>();
  private calls = 0;
  many = false;
  // A Proxy can answer for keys that it does not list, and only Node can tell one.
  private readonly isProxy = builtIn<{ types?: { isProxy: (value: unknown) => boolean } }>('util')?.types?.isProxy;

  /** Whether to walk the keys of `value`. That needs a plain object, since a class's getters are not listed. */
  shouldWalk(value: Struct): boolean {
    if (this.many) return !this.isProxy!(value) && Object.getPrototypeOf(value) === Object.prototype;
    if (this.isDue() && this.isProxy?.(value) === false) this.sample(value);
    return false;
  }

  /** Watches a decoded value. */
  note(value: Struct): void {
    if (this.isDue()) this.sample(value);
  }

  private isDue(): boolean {
    if (++this.calls < SAMPLE_EVERY) return false;
    this.calls = 0;
    return true;
  }

  private sample(value: Struct): void {
    this.many = this.seen.add(Object.keys(value).join()).size >= MANY_SHAPES;
  }
}

/** A store that every name goes through. V8 then follows an object's own transitions, and not a cache that overflows. */
export function storeAny(struct: Struct, name: string, value: unknown): void {
  struct[name] = value;
}
