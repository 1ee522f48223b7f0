import { tooDeep } from '../../core/error.js';
import { writeLongHeader } from '../../writer/header.js';
import type { Encode } from '../../writer/sink.js';
import type { Encoders, Node } from '../node.js';
import { type Code, constant, js } from './code.js';
import { GeneratedFunction, identifierOctets, type Path } from './function.js';

/** A value: the variable that holds it, how deep it lies in the function, and the way there. */
export interface Place {
  readonly value: Code;
  readonly level: number;
  readonly path: Path;
}

/** The identifier octets as a little-endian number, and their count, for a tag number below 16,384. */
function packedIdentifier(identifier: number): [number, number] | undefined {
  const octets = identifierOctets(identifier);
  return octets.length > 3 ? undefined : [octets.reduceRight((rest, octet) => (rest << 8) | octet), octets.length];
}

/**
 * A straight-line encoder for DER and BER. Each property load has a site of its own, so V8 sees one shape there.
 * The sink's `bytes`, `view` and `end` are locals, and `at` and `length` are free for any statement to use.
 */
export class EncoderFunction extends GeneratedFunction<Encode> {
  constructor(readonly encoders: Encoders) {
    super((node) => encoders.of(node));
  }

  generate(node: Node): Encode {
    const body = node.encodeCode!(this, { value: js`value`, level: 0, path: [] });
    const declarations = js`let { bytes, view, end } = sink;\nlet at, length;`;
    return this.finish('encode', js`sink, used, value, depth`, declarations, js`${body}\nreturn used;`);
  }

  /** Writes a value of another node: in line if that is small. */
  child(node: Node, place: Place): Code {
    return node.hasEncodeCode() && this.takesInLine(node) ? node.encodeCode!(this, place) : this.callNode(node, place);
  }

  callNode(node: Node, place: Place): Code {
    return this.call(this.callee(node, place.path), place);
  }

  /** Calls an `Encode`. */
  call(encode: Code, { value, level }: Place): Code {
    return this.write(js`${encode}(sink, used, ${value}, depth${level > 0 && js` - ${level}`})`);
  }

  /** Runs a call that writes, and so may have replaced the buffer. */
  write(call: Code): Code {
    return js`used = ${call};\n${this.reload()}`;
  }

  reload(): Code {
    return js`({ bytes, view, end } = sink);`;
  }

  /** The condition, and the statements, for a value that was encoded beforehand. */
  encoded(node: Node, { value, level }: Place): [Code, Code] {
    return [
      js`typeof ${value}?.writeRedderEncoding === "function"`,
      this.write(js`${value}.writeRedderEncoding(sink, used, ${constant('type', node)}, depth - ${level})`),
    ];
  }

  unlessEncoded(node: Node, place: Place, plain: Code): Code {
    const [isEncoded, copy] = this.encoded(node, place);
    return js`if (${isEncoded}) {
      ${copy}
    } else {
      ${plain}
    }`;
  }

  /** Goes in front of `length` content octets that end at `at` and are fewer than 128, given four bytes of room. */
  shortHeader(identifier: number): Code {
    const octets = packedIdentifier(identifier);
    if (!octets) return js`used = used + length | 0;\n${this.header(identifier)}`;
    return js`${storeHeader(octets, js`at - length`)}\nused = used + length + ${octets[1] + 1} | 0;`;
  }

  /** The header for `length` content octets, which `used` already counts: one store, if the length is short. */
  header(identifier: number): Code {
    const octets = packedIdentifier(identifier);
    const long = this.write(js`${writeLongHeader}(sink, used, ${identifier}, length)`);
    if (!octets) return long;
    return js`if (length < 128 && (at = end - used | 0) >= ${octets[1] > 1 ? 4 : 2}) {
      ${storeHeader(octets, js`at`)}
      used = used + ${octets[1] + 1} | 0;
    } else {
      ${long}
    }`;
  }

  /** A value around what `content` writes. */
  wrap(identifier: number, level: number, content: (mark: Code) => Code): Code {
    const mark = this.local('mark');
    return js`if (depth <= ${level}) throw ${tooDeep}();
      const ${mark} = used;
      ${content(mark)}
      length = used - ${mark} | 0;
      ${this.header(identifier)}`;
  }
}

function storeHeader([octets, count]: [number, number], front: Code): Code {
  return count === 1
    ? js`view.setUint16(${front} - 2 | 0, ${octets} | length << 8, true);`
    : js`view.setInt32(${front} - 4 | 0, ${octets << (8 * (3 - count))} | length << 24, true);`;
}
