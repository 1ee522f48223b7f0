import { withOffset } from '../../core/draft-error.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH, type Rules } from '../../core/limits.js';
import type { Scope } from '../../core/scope.js';
import { Cursor } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { Node } from '../node.js';
import { encodeAlone } from '../output/scratch.js';
import { decodersFor, encodersFor, UNMAPPED } from './engines.js';

/** Where a value stands in a message. */
export interface Surroundings {
  readonly depth?: number;
  readonly scope?: Scope;
  readonly cardTags?: boolean;
}

/** Encodes and decodes single values of a type apart from any message: defaults, keys and pre-encoded parts. */
export class Aside {
  private readonly depth: number;
  readonly scope: Scope | undefined;
  private readonly cardTags: boolean;

  constructor(
    readonly node: Node,
    { depth = DEFAULT_MAX_DEPTH, scope, cardTags }: Surroundings = {},
  ) {
    this.depth = depth;
    this.scope = scope;
    this.cardTags = cardTags === true || node.facts?.cardTags === true;
  }

  /** No `.map` function runs unless `mapped`. */
  encode(value: unknown, mapped: boolean, rules: Rules = 'der'): Uint8Array {
    const encode = encodersFor(mapped ? 0 : UNMAPPED).of(this.node);
    const inPlace: Encode = (sink, ...rest) => {
      sink.scope = this.scope;
      sink.cardTags = this.cardTags;
      return encode(sink, ...rest);
    };
    return encodeAlone(inPlace, value, rules, this.depth);
  }

  /** The value has views of `der`. */
  decode(der: Uint8Array, mapped: boolean): unknown {
    const cursor = new Cursor(der, 'der', this.depth, MAX_MESSAGE_LENGTH);
    cursor.scope = this.scope;
    cursor.cardTags = this.cardTags;
    try {
      return decodersFor(mapped ? 0 : UNMAPPED).of(this.node)(cursor);
    } catch (error) {
      throw withOffset(error, undefined); // the caller has no input for an offset
    }
  }
}
