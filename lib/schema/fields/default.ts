import { compareRanges, equalBytes, isBytes } from '../../core/bytes.js';
import { draftError, notCanonical } from '../../core/draft-error.js';
import { Asn1Error } from '../../core/error.js';
import type { Rules } from '../../core/limits.js';
import type { Cursor } from '../../reader/cursor.js';
import { copyBytes, flatten } from '../../writer/references.js';
import { type Encode, OVERHANG, type Sink } from '../../writer/sink.js';
import type { LeafTraits } from '../bases/leaf.js';
import { Aside } from '../engine/aside.js';
import { invalidSchema, layersOf, type Node } from '../node.js';
import { encodeAlone } from '../output/scratch.js';
import { isEncoded } from '../values.js';

const ALL_RULES = ['der', 'ber', 'cer'] as const;
/** Past this many bytes of one message, the heap that its defaults take matters more than their speed. */
const LONG_MESSAGE = 0x40000;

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
      // A value that is no object cannot change, so its other encodings can wait until they are needed.
      const mayChange = typeof this.value === 'object' || this.node.facts!.mapped;
      for (const rules of mayChange ? ALL_RULES : (['der'] as const)) this.fix(rules);
    } catch (error) {
      throw error instanceof Asn1Error ? invalidSchema(`bad default: ${error.message}`) : error;
    }
  }

  /** Whether `===` tells it from any other value that is not an object. */
  isPlain(): boolean {
    return this.leafTraits()?.comparable === true && !isEncoded(this.value);
  }

  /** Whether a value, which has been encoded or decoded already, is the default. The type has no `.map` in it. */
  equals(value: unknown): boolean {
    if (this.isPlain() && typeof value === typeof this.value) return value === this.value;
    try {
      return equalBytes(new Aside(this.node).encode(value, false), this.encoding('der'));
    } catch (error) {
      if (error instanceof Asn1Error) return false; // it has no DER, as the default has
      throw error;
    }
  }

  /** An encoder that writes nothing for the default. */
  unlessEqual(encode: Encode): Encode {
    const isPlain = this.isPlain();
    return (sink, mark, value, depth) => {
      if (isPlain && typeof value !== 'object') return value === this.value ? mark : encode(sink, mark, value, depth);
      const omitted = this.encoding(sink.rules);
      const room = sink.maxCapacity - (mark - sink.referenced);
      if (room < omitted.length) return this.compareAside(encode, sink, mark, value, depth);

      const used = encode(sink, mark, value, depth);
      if (used === mark && omitted.length > 0) throw emptyIsDefault();
      if (used - mark !== omitted.length) return used;
      flatten(sink, used, mark);
      if (compareRanges(sink.bytes, sink.end - used, sink.end - mark, omitted, 0, omitted.length) !== 0) return used;
      sink.reach = Math.max(sink.reach, used - sink.referenced + OVERHANG);
      return mark;
    };
  }

  refuseWritten(cursor: Cursor, start: number): void {
    if (!cursor.canonical) return;
    const omitted = this.encoding(cursor.rules as Rules);
    if (compareRanges(cursor.bytes, start, cursor.position, omitted, 0, omitted.length) === 0) {
      throw notCanonical('DEFAULT value written out', start);
    }
  }

  /** The value as a decoder gives it. It is decoded afresh, so that two results never share an object. */
  decoded(mapped: boolean): unknown {
    return new Aside(this.node).decode(this.encoding('der').slice(), mapped);
  }

  /** Gives an absent field's value. */
  maker(mapped: boolean): (cursor: Cursor) => unknown {
    let primitive: unknown;
    /** V8 keeps a copy of short bytes in its heap. That is quicker than a decoded view, and takes more of the heap. */
    let bytes: Uint8Array | undefined;
    return (cursor) => {
      if (primitive !== undefined) return primitive;
      const isLong = cursor.position - cursor.messageStart > LONG_MESSAGE;
      const value = bytes && !isLong ? bytes.slice() : this.decoded(mapped);
      if (typeof value !== 'object' || value === null) {
        primitive = value;
        return value;
      }
      if (!bytes && isBytes(value) && this.leafTraits()?.isBytes) bytes = value.slice();
      // It takes memory, and no input. A limit that the caller set counts it as one field.
      const { length } = this.encoding('der');
      if (cursor.maxItems === undefined) cursor.items -= length >> 3;
      cursor.spend(length);
      return value;
    };
  }

  /** The buffer need not have room for what is then left out. */
  private compareAside(encode: Encode, sink: Sink, mark: number, value: unknown, depth: number): number {
    const inPlace: Encode = (scratch, ...rest) => {
      scratch.cardTags = sink.cardTags;
      return encode(scratch, ...rest);
    };
    const bytes = encodeAlone(inPlace, value, sink.rules, depth);
    if (bytes.length === 0) throw emptyIsDefault();
    const used = equalBytes(bytes, this.encoding(sink.rules)) ? mark : copyBytes(sink, mark, bytes);
    bytes.fill(0); // it may hold key material
    return used;
  }

  /** The traits of its type, if that has no other inside it and none of the user's functions around it. */
  private leafTraits(): LeafTraits | undefined {
    const layers = layersOf(this.node);
    return layers.some((layer) => layer.innerValue !== undefined)
      ? undefined
      : (layers.at(-1) as { traits?: LeafTraits }).traits;
  }

  /** A rest of any bytes has no form in CER, which need not stop the other rules. */
  private fix(rules: Rules): void {
    try {
      this.encoding(rules);
    } catch (error) {
      if (rules !== 'cer' || (error as Asn1Error).code !== 'UNSUPPORTED') throw error;
      this.encodings.cer = this.encoding('der');
    }
  }

  private encoding(rules: Rules): Uint8Array {
    const { der } = this.encodings;
    if (rules === 'der' && der !== undefined) return der;
    this.encodings[rules] ??= new Aside(this.node).encode(this.value, true, rules);
    return this.encodings[rules];
  }
}

function emptyIsDefault(): Asn1Error {
  return draftError('INVALID_VALUE', 'no bytes at all would be read as the default');
}
