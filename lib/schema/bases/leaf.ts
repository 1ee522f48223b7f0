import { tagName } from '../../core/tag-name.js';
import { readChunked, readPrimitive } from '../../reader/chunks.js';
import type { Decode, ReadContent } from '../../reader/cursor.js';
import { splitIntoChunks } from '../../writer/chunks.js';
import type { Encode, WriteValue } from '../../writer/sink.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Check, Limit, Measure } from '../limit.js';
import { type DecoderCode, type EncoderCode, Node, type NodeDecoders } from '../node.js';
import { convert, isEncoded } from '../values.js';

/**
 * The everyday case of a type as code, since V8 inlines only so much by itself. It runs with `at` at the front of the
 * message, makes one check for room, and ends with `break leaf`. All else falls through to the write function.
 */
export type Shortcut = (fn: EncoderCode, value: Code, tag: number) => Code;

/** All that sets one primitive type apart from the others. */
export interface LeafTraits {
  readonly write: WriteValue;
  readonly shortcut?: Shortcut;
  readonly read: ReadContent;
  /** Takes the place of `read` under lenient rules, once a range rules out negative values. */
  readonly readNatural?: ReadContent;
  /** The tag of its chunks, if BER may split it. */
  readonly chunkTag?: number;
  /** Whether values that are not objects have equal encodings exactly when they are `===`. */
  readonly comparable?: boolean;
  /** Whether its value is bytes. */
  readonly isBytes?: boolean;
  /** As `Node.heapWords`. */
  readonly words?: number;
  readonly size?: Measure;
  readonly range?: Measure;
  /** The OID or the integer that a value stands for, if the type can be the key of an open type. */
  readonly identify?: (value: never) => unknown;
}

/** A type with no other inside it. */
export class Leaf extends Node {
  readonly kind: string;
  declare readonly tag: number;
  readonly check: Check | undefined = undefined;
  /** Whether a range rules out negative values. */
  readonly natural: boolean = false;
  /** The tag of its chunks, or 0 if it has none. */
  readonly chunkTag: number;

  constructor(
    readonly universal: number,
    readonly traits: LeafTraits,
  ) {
    super(universal, 'primitive');
    this.kind = tagName(universal);
    this.chunkTag = traits.chunkTag ?? 0;
  }

  /** It looks for one only after its shortcut has failed. */
  override takesPreEncoded(): boolean {
    return true;
  }

  override takesBytes(): boolean {
    return this.traits.isBytes === true;
  }

  override heapWords(): number {
    return this.traits.words ?? 0;
  }

  /** The form is a part of a card's tag: 85 and A5 are two fields. So a string under such a tag has no chunks. */
  override retagged(tag: number, form?: Node['form']): Node {
    const chunkTag = form === undefined ? (this.traits.chunkTag ?? 0) : 0;
    return (super.retagged(tag, form) as Leaf).with<Leaf>({ chunkTag });
  }

  override limited(limit: Limit): Node {
    const natural = this.natural || limit.intervals.every(([min]) => min >= 0);
    return this.with<Leaf>({ check: limit.checkOf(this.traits[limit.what], this.check), natural });
  }

  encoder(): Encode {
    const { tag, check, chunkTag } = this;
    const { write } = this.traits;
    return (sink, mark, value, depth) => {
      if (isEncoded(value)) return value.writeRedderEncoding(sink, mark, this, depth);
      const used = write(sink, mark, value, tag);
      check?.(value);
      return chunkTag && sink.rules === 'cer' ? splitIntoChunks(sink, used, mark, chunkTag) : used;
    };
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    const { tag, check } = this;
    const { write, shortcut } = this.traits;
    const { value } = place;
    // A pre-encoded value has been checked already.
    const afterCheck = check ? js`checked` : js`leaf`;
    const code = js`leaf: {
      ${shortcut && js`at = end - used | 0;\n${shortcut(fn, value, tag)}`}
      if (typeof ${value} === "object" && ${fn.isPreEncoded(place)}) {
        ${fn.writePreEncoded(this, place)}
        break ${afterCheck};
      }
      ${fn.write(js`${write}(sink, used, ${value}, ${tag})`)}
    }`;
    return check ? js`checked: {\n${code}\n${constant('check', check)}(${value});\n}` : code;
  }

  decoder(decoders: NodeDecoders): Decode {
    const { tag, check, chunkTag } = this;
    const read = this.contentReader(decoders);
    return (cursor) => {
      const start = cursor.position;
      const value = readPrimitive(cursor, tag, chunkTag, read);
      if (check) convert(check, value, start);
      return value;
    };
  }

  override decodeCode(fn: DecoderCode, target: Code): Code {
    const { chunkTag } = this;
    const read = readPrimitiveCode(fn, target, this.tag, chunkTag, this.contentReader(fn.decoders));
    return fn.checked(this.check, target, read);
  }

  private contentReader({ lenient }: NodeDecoders): ReadContent {
    const { read, readNatural } = this.traits;
    return lenient && this.natural && readNatural ? readNatural : read;
  }
}

/** `readPrimitive` as code. */
export function readPrimitiveCode(
  fn: DecoderCode,
  target: Code,
  tag: number,
  chunkTag: number,
  read: ReadContent,
): Code {
  const usual = js`cursor.start = start;\ncursor.position = end;`;
  const other = js`content = cursor.primitive(${tag});\nend = cursor.position;`;
  return js`${fn.onHeader(tag, usual, other)}
    if (content < 0) ${target} = ${readChunked}(cursor, ${tag}, ${chunkTag}, ${read});
    else ${target} = ${read}(cursor, content, end);`;
}
