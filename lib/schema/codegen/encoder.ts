import { tooDeep } from '../../core/draft-error.js';
import { CONSTRUCTED, identifierOctets } from '../../core/tag.js';
import { writeLongHeader } from '../../writer/header.js';
import type { Encode } from '../../writer/sink.js';
import { type Code, constant, js } from './code.js';
import { type Functions, GeneratedFunction, type Part, type Path } from './function.js';

/** One way of encoding. A type builds its own encoder on those of its children. */
export interface Encoders<Type> extends Functions<Type, Encode> {
  /** False passes over `.map` functions, so that no code of the user's runs. */
  readonly mapped: boolean;
  /** Whether a key that is no field is an error. */
  readonly refusesUnknown: boolean;
}

/** A value: the variable that holds it, how deep it lies in the function, and the way there. */
export interface Place {
  readonly value: Code;
  readonly level: number;
  readonly path: Path;
}

interface Encodable<Type extends Encodable<Type>> extends Part {
  encodeCode?(fn: EncoderFunction<Type>, place: Place): Code;
  hasEncodeCode(): boolean;
  takesPreEncoded(): boolean;
  isBytesInside(): boolean;
}

/** With a short length, an identifier of up to this many octets is one store. */
const MAX_PACKED_OCTETS = 3;

/** Stores the identifier's `octets` and `length`, so that they end at `front`. */
function storeHeader(octets: readonly number[], front: Code): Code {
  if (octets.length === 1) return js`view.setUint16(${front} - 2 | 0, ${octets[0]} | length << 8, true);`;
  const littleEndian = octets.reduceRight((rest, octet) => (rest << 8) | octet);
  const word = littleEndian << (8 * (MAX_PACKED_OCTETS - octets.length));
  return js`view.setInt32(${front} - 4 | 0, ${word} | length << 24, true);`;
}

/**
 * A straight-line encoder for DER and BER. Each property load has a site of its own, so V8 sees one shape there.
 * The sink's `bytes`, `view` and `end` are locals, and `at` and `length` are free for any statement to use.
 */
export class EncoderFunction<Type extends Encodable<Type>> extends GeneratedFunction<Type, Encode> {
  constructor(readonly encoders: Encoders<Type>) {
    super(encoders);
  }

  generate(type: Type): Encode | undefined {
    const body = this.inLine(type, { value: js`value`, level: 0, path: [] });
    const declarations = js`let { bytes, view, end } = sink;\nlet at, length;`;
    return this.finish('encode', js`sink, used, value, depth`, declarations, js`${body}\nreturn used;`);
  }

  /** Writes a value of another type: in line if that is small. */
  child(type: Type, place: Place): Code {
    return type.hasEncodeCode() && this.takesInLine(type) ? this.inLine(type, place) : this.callType(type, place);
  }

  callType(type: Type, place: Place): Code {
    return this.call(this.callee(type, place.path), place);
  }

  /** Calls an `Encode`. */
  call(encode: Code, { value, level }: Place): Code {
    const depth = level > 0 ? js`depth - ${level}` : js`depth`;
    return this.write(js`${encode}(sink, used, ${value}, ${depth})`);
  }

  /** Runs a call that writes, and so may have replaced the buffer. */
  write(call: Code): Code {
    return js`used = ${call};\n${this.reload()}`;
  }

  reload(): Code {
    return js`({ bytes, view, end } = sink);`;
  }

  /** A condition: the value was encoded beforehand. */
  isPreEncoded({ value }: Place): Code {
    return js`typeof ${value}?.writeRedderEncoding === "function"`;
  }

  writePreEncoded(type: Type, { value, level }: Place): Code {
    return this.write(js`${value}.writeRedderEncoding(sink, used, ${constant('type', type)}, depth - ${level})`);
  }

  /** Goes in front of `length` content octets that end at `at` and are fewer than 128, given four bytes of room. */
  shortHeader(identifier: number): Code {
    const octets = identifierOctets(identifier);
    if (octets.length > MAX_PACKED_OCTETS) return js`used = used + length | 0;\n${this.header(identifier)}`;
    return js`${storeHeader(octets, js`at - length`)}\nused = used + length + ${octets.length + 1} | 0;`;
  }

  /** The header for `length` content octets, which `used` already counts: one store, if the length is short. */
  header(identifier: number): Code {
    const octets = identifierOctets(identifier);
    const long = this.write(js`${writeLongHeader}(sink, used, ${identifier}, length)`);
    if (octets.length > MAX_PACKED_OCTETS) return long;
    const room = octets.length > 1 ? 4 : 2;
    return js`at = end - used | 0;
      if (length < 128 && at >= ${room}) {
        ${storeHeader(octets, js`at`)}
        used = used + ${octets.length + 1} | 0;
      } else {
        ${long}
      }`;
  }

  /** A value one level deeper, around what `content` writes. */
  wrap(identifier: number, place: Place, content: (inside: Place) => Code): Code {
    const mark = this.local('mark');
    return js`if (depth <= ${place.level}) throw ${tooDeep}();
      const ${mark} = used;
      ${content({ ...place, level: place.level + 1 })}
      length = used - ${mark} | 0;
      ${this.header(identifier)}`;
  }

  /** A type's own code, in what `wholeEncoder` puts around its closure. */
  private inLine(type: Type, place: Place): Code {
    const content = (inside: Place): Code => type.encodeCode!(this, inside);
    const own = type.form === 'constructed' ? this.wrap(type.tag! + CONSTRUCTED, place, content) : content(place);
    if (type.takesPreEncoded()) return own;
    // Looking for a missing name is slow on a typed array.
    const isNoView = type.isBytesInside() && js`!ArrayBuffer.isView(${place.value}) && `;
    return js`if (${isNoView}${this.isPreEncoded(place)}) {
      ${this.writePreEncoded(type, place)}
    } else {
      ${own}
    }`;
  }
}
