import { tagName } from '../../core/tag-name.js';
import { readChunked, readPrimitive } from '../../reader/chunks.js';
import { CONTENT_READERS } from '../../reader/content-readers.js';
import type { Decode, ReadContent } from '../../reader/cursor.js';
import { splitIntoChunks } from '../../writer/chunks.js';
import type { Encode, WriteValue } from '../../writer/sink.js';
import { type Code, constant, js } from '../codegen/code.js';
import type { DecoderFunction } from '../codegen/decoder.js';
import type { EncoderFunction, Place } from '../codegen/encoder.js';
import type { Check, Limit, Measure } from '../limit.js';
import { type Decoders, Node } from '../node.js';
import { convert, isEncoded } from '../values.js';

/**
 * The everyday case of a type as code, since V8 inlines only so much by itself. It runs with `at` at the front of the
 * message, makes one check for room, and ends with `break leaf`. All else falls through to the write function.
 */
export type Shortcut = (fn: EncoderFunction, value: Code, tag: number) => Code;

export interface LeafTraits {
  readonly write: WriteValue;
  readonly shortcut?: Shortcut;
  /** The default is that of the universal type. */
  readonly read?: ReadContent;
  /** Takes the place of `read` under lenient rules, once a range rules out negative values. */
  readonly readNatural?: ReadContent;
  /** The tag of its chunks, if BER may split it. */
  readonly chunkTag?: number;
  /** Whether values that are not objects have equal encodings exactly when they are `===`. */
  readonly comparable?: boolean;
  readonly size?: Measure;
  readonly range?: Measure;
  /** The number behind a name. */
  readonly identify?: (value: unknown) => unknown;
}

/** A type with no other inside it. */
export class Leaf extends Node {
  readonly kind: string;
  declare readonly tag: number;
  readonly read: ReadContent;
  readonly check: Check | undefined = undefined;
  readonly natural: boolean = false;

  constructor(
    universal: number,
    readonly traits: LeafTraits,
  ) {
    super(universal);
    this.kind = tagName(universal);
    this.read = traits.read ?? CONTENT_READERS[universal]!;
  }

  override isPrimitive(): boolean {
    return true;
  }

  override identify(value: unknown): unknown {
    return typeof value === 'bigint' ? String(value) : (this.traits.identify?.(value) ?? value);
  }

  override limited(limit: Limit): Node {
    const natural = this.natural || limit.intervals.every(([min]) => min >= 0);
    return this.with<Leaf>({ check: limit.checkOf(this.traits[limit.what], this.check), natural });
  }

  encoder(): Encode {
    const { tag, check } = this;
    const { write, chunkTag } = this.traits;
    return (sink, mark, value, depth) => {
      if (isEncoded(value)) return value.writeRedderEncoding(sink, mark, this, depth);
      const used = write(sink, mark, value, tag);
      check?.(value);
      return chunkTag && sink.rules === 'cer' ? splitIntoChunks(sink, used, mark, chunkTag) : used;
    };
  }

  override encodeCode(fn: EncoderFunction, place: Place): Code {
    const { tag, check } = this;
    const { write, shortcut } = this.traits;
    const { value } = place;
    const [isEncoded, copy] = fn.encoded(this, place);
    const code = js`leaf: {
      ${shortcut && js`at = end - used | 0;\n${shortcut(fn, value, tag)}`}
      if (typeof ${value} === "object" && ${isEncoded}) {
        ${copy}
        break ${check ? js`checked` : js`leaf`};
      }
      ${fn.write(js`${write}(sink, used, ${value}, ${tag})`)}
    }`;
    return check ? js`checked: {\n${code}\n${constant('check', check)}(${value});\n}` : code;
  }

  decoder({ lenient }: Decoders): Decode {
    const { tag, check } = this;
    const { chunkTag = 0, readNatural } = this.traits;
    const read = (lenient && this.natural && readNatural) || this.read;
    return (cursor) => {
      const start = cursor.position;
      const value = readPrimitive(cursor, tag, chunkTag, read);
      if (check) convert(check, value, start);
      return value;
    };
  }

  override decodeCode(fn: DecoderFunction, target: Code): Code {
    return fn.checked(
      this.check,
      target,
      readPrimitiveCode(fn, target, this.tag, this.traits.chunkTag ?? 0, this.read),
    );
  }
}

/** `readPrimitive` as code. */
export function readPrimitiveCode(
  fn: DecoderFunction,
  target: Code,
  tag: number,
  chunkTag: number,
  read: ReadContent,
): Code {
  return js`if (${fn.hasPlainHeader(tag)}) {
      cursor.start = start;
      cursor.position = end;
    } else {
      content = cursor.primitive(${tag});
    }
    ${target} = content < 0 ? ${readChunked}(cursor, ${tag}, ${chunkTag}, ${read}) : ${read}(cursor, content, cursor.position);`;
}
