import { compareRanges, isBytes } from '../../core/bytes.js';
import { Asn1Error, notCanonical } from '../../core/error.js';
import { DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH, type Rules } from '../../core/limits.js';
import { Cursor } from '../../reader/cursor.js';
import { copyBytes, flatten } from '../../writer/references.js';
import { type Encode, OVERHANG } from '../../writer/sink.js';
import { decodersFor, encodersFor, UNMAPPED } from '../engine/engines.js';
import { invalidSchema, layersOf, type Node } from '../node.js';
import { encodeAlone } from '../output/scratch.js';
import { isEncoded } from '../values.js';
import type { LeafTraits } from '../bases/leaf.js';

/** A field's DEFAULT, which is left out of an encoding (X.690 11.5). */
export class Default {
  private readonly encodings: Partial<Record<Rules, Uint8Array>> = {};

  constructor(
    private readonly node: Node,
    /** The value as it was declared. */
    readonly value: unknown,
  ) {}

  /** Also fixes the encodings, so that a later change to the declared value does nothing. */
  verify(): void {
    if (this.node.facts!.openKeys.length > 0) throw invalidSchema('an open type can have no default');
    try {
      for (const rules of ['der', 'ber', 'cer'] as const) this.encoding(rules);
    } catch (error) {
      throw error instanceof Asn1Error ? invalidSchema(`bad default: ${error.message}`) : error;
    }
  }

  /** Whether `===` tells it from any other value that is not an object. */
  isPlain(): boolean {
    return this.leafTraits()?.comparable === true && !isEncoded(this.value);
  }

  /** An encoder that writes nothing for the default. */
  unlessEqual(encode: Encode): Encode {
    const plain = this.isPlain();
    return (sink, mark, value, depth) => {
      if (plain && !isEncoded(value)) return value === this.value ? mark : encode(sink, mark, value, depth);
      const standard = this.encoding(sink.rules);
      const { length } = standard;
      if (sink.maxCapacity - (mark - sink.referenced) < length) {
        // Encoded aside, because the buffer need not have room for what is then left out.
        const bytes = encodeAlone(encode, value, sink.rules, depth);
        const used = compareRanges(bytes, 0, bytes.length, standard, 0, length) ? copyBytes(sink, mark, bytes) : mark;
        bytes.fill(0); // it may hold key material
        return used;
      }
      const used = encode(sink, mark, value, depth);
      if (used - mark !== length) return used;
      flatten(sink, used, mark);
      if (compareRanges(sink.bytes, sink.end - used, sink.end - mark, standard, 0, length)) return used;
      sink.reach = Math.max(sink.reach, used - sink.referenced + OVERHANG);
      return mark;
    };
  }

  refuseWritten(cursor: Cursor, start: number): void {
    if (!cursor.canonical) return;
    const standard = this.encoding(cursor.rules as Rules);
    if (compareRanges(cursor.bytes, start, cursor.position, standard, 0, standard.length) === 0) {
      throw notCanonical('DEFAULT value written out', start);
    }
  }

  /** Gives an absent field's value. It is decoded afresh, so that two results never share an object. */
  maker(mapped: boolean): (cursor: Cursor) => unknown {
    let plain: unknown;
    /** A copy of short bytes needs no ArrayBuffer, where a decoded view does. */
    let bytes: Uint8Array | undefined;
    const decodeAfresh = (der: Uint8Array): unknown => {
      const decode = decodersFor(mapped ? 0 : UNMAPPED).of(this.node);
      const value = decode(new Cursor(der.slice(), 'der', DEFAULT_MAX_DEPTH, MAX_MESSAGE_LENGTH));
      if (isBytes(value) && this.leafTraits()) bytes = value.slice();
      return value;
    };
    return (cursor) => {
      if (plain !== undefined) return plain;
      const der = this.encoding('der');
      const value = bytes ? bytes.slice() : decodeAfresh(der);
      if (typeof value !== 'object') plain = value;
      else if (cursor.maxItems === undefined) cursor.items -= der.length >> 1; // it takes memory, and no input
      return value;
    };
  }

  /** The traits of its type, if that has no other inside it and none of the user's functions around it. */
  private leafTraits(): LeafTraits | undefined {
    const layers = layersOf(this.node);
    return layers.some(({ kind }) => kind === 'map') ? undefined : (layers.at(-1) as { traits?: LeafTraits }).traits;
  }

  private encoding(rules: Rules): Uint8Array {
    return (this.encodings[rules] ??= encodeAlone(encodersFor(0).of(this.node), this.value, rules, DEFAULT_MAX_DEPTH));
  }
}
