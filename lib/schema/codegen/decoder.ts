import { CONSTRUCTED, END, HIGH_TAG, identifierOctets } from '../../core/tag.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import { convert, isInherited, setOwn } from '../values.js';
import { type Code, constant, joined, js } from './code.js';
import { type Functions, GeneratedFunction, type Part, type Path } from './function.js';

/** One way of decoding. A type builds its own decoder on those of its children. */
export interface Decoders<Type> extends Functions<Type, Decode> {
  /** False passes over `.map` functions, so that no code of the user's runs. */
  readonly mapped: boolean;
  readonly lenient: boolean;
  /** Whether to keep track of the path, for `onSlip`. */
  readonly reportsSlips: boolean;
  /** Whether to note where each field and item came from. */
  readonly sources: boolean;
}

interface Decodable<Type extends Decodable<Type>> extends Part {
  decodeCode?(fn: DecoderFunction<Type>, target: Code, path: Path): Code;
  hasDecodeCode(): boolean;
  steadyParts(): readonly Type[];
  leastWords(): number;
}

/** The length in the `count` octets before `end`, for the usual counts and if the rules allow it; else -1. */
function longLength(cursor: Cursor, bytes: Uint8Array, end: number, count: number): number {
  if (end > cursor.limit) return -1;
  const last = bytes[end - 1];
  if (count === 1) return last > 0x7f || !cursor.canonical ? last : -1;
  if (count === 2) return bytes[end - 2] > 0 || !cursor.canonical ? (bytes[end - 2] << 8) | last : -1;
  if (count !== 4 || cursor.canonical) return -1;
  return (bytes[end - 4] << 24) | (bytes[end - 3] << 16) | (bytes[end - 2] << 8) | last;
}

export function wordsOf(types: readonly { leastWords(): number }[]): number {
  return types.reduce((words, type) => words + type.leastWords(), 0);
}

/**
 * A straight-line decoder for DER, BER and lenient rules. `tag`, `start`, `content` and `end` are free for any
 * statement to use. The code of a constructed type begins with `start` at its header.
 */
export class DecoderFunction<Type extends Decodable<Type>> extends GeneratedFunction<Type, Decode> {
  constructor(readonly decoders: Decoders<Type>) {
    super(decoders);
  }

  generate(type: Type): Decode | undefined {
    const read = this.inLine(type, js`value`, []);
    const body = this.decoders.reportsSlips
      ? js`const { steps } = cursor.slips;\nsteps.push(() => ${this.steps()});\n${read}\nsteps.pop();`
      : read;
    const declarations = js`const { bytes } = cursor;\nlet value, tag, start, content, end;`;
    return this.finish('decode', js`cursor`, declarations, js`${body}\nreturn value;`);
  }

  /** Reads a value of another type into `target`: in line if that is small. */
  child(type: Type, target: Code, path: Path): Code {
    const isInLine = type.hasDecodeCode() && this.takesInLine(type);
    return isInLine ? this.inLine(type, target, path) : this.callType(type, target, path);
  }

  callType(type: Type, target: Code, path: Path): Code {
    return js`${target} = ${this.callee(type, path)}(cursor);`;
  }

  /**
   * Runs `usual` with `start`, `content` and `end` set, if the next value has this identifier and a usual form of
   * length. Else it runs `other`, which leaves the header to the cursor.
   */
  onHeader(identifier: number, usual: Code, other: Code, condition: Code | false = false): Code {
    const octets = identifierOctets(identifier);
    const matches = octets.map((octet, index) => js`bytes[start${index > 0 && js` + ${index}`}] === ${octet}`);
    return js`start = cursor.position;
      content = start + ${octets.length + 1};
      end = -1;
      if (content <= cursor.limit && ${joined(matches, js` && `)}) {
        end = bytes[content - 1];
        if (end > 127) {
          content += end - 128;
          end = ${longLength}(cursor, bytes, content, end - 128);
        }
      }
      if (end >= 0 && end <= cursor.limit - content${condition && js` && ${condition}`}) {
        end = end + content | 0;
        ${usual}
      } else {
        ${other}
      }`;
  }

  /** A condition: `cursor.peek()` would not give END. It is called only at an unusual tag or at a possible end. */
  hasMore(): Code {
    return js`(cursor.position < cursor.limit
      ? (bytes[cursor.position] + 1 & ${HIGH_TAG}) > 1 || cursor.peek() !== ${END}
      : cursor.indefinite === true && cursor.peek() !== ${END})`;
  }

  /** Runs `read`, and then a limit's check, whose error has the value's offset. */
  checked(check: ((value: unknown) => unknown) | undefined, target: Code, read: Code): Code {
    if (!check) return read;
    const start = this.local('start');
    return js`const ${start} = cursor.position;\n${read}\n${convert}(${constant('check', check)}, ${target}, ${start});`;
  }

  /** An object starts empty, because V8 moves what a literal with fields makes to the old heap once a long list is seen. */
  store(target: Code, name: string, value: Code): Code {
    return isInherited(name) ? js`${setOwn}(${target}, ${name}, ${value});` : js`${target}[${name}] = ${value};`;
  }

  /** Counts values of these types, which were just built. A later `count` checks the total. */
  tally(types: readonly Type[]): Code {
    const words = wordsOf(types);
    return js`${words > 0 && js`cursor.words += ${words};`}\ncursor.items -= ${types.length};`;
  }

  /** As `Cursor.count`. */
  count(types: readonly Type[], listLength: Code = js`0`): Code {
    return js`${this.tally(types)}\nif (cursor.items < 0) cursor.checkBudget(${listLength});`;
  }

  /** A type's own code, in what `wholeDecoder` puts around its closure. */
  private inLine(type: Type, target: Code, path: Path): Code {
    if (type.form !== 'constructed') return type.decodeCode!(this, target, path);
    const [limit, indefinite] = [this.local('outerLimit'), this.local('outerIndefinite')];
    const enter = js`cursor.limit = end;
      cursor.indefinite = false;
      cursor.position = content;
      cursor.depth--;`;
    const parts = type.steadyParts();
    return js`const ${limit} = cursor.limit, ${indefinite} = cursor.indefinite;
      ${this.onHeader(type.tag! + CONSTRUCTED, enter, js`cursor.enter(${type.tag});`, js`cursor.depth > 0`)}
      ${type.decodeCode!(this, target, path)}
      ${parts.length > 0 && this.count(parts)}
      if (cursor.position < cursor.limit || cursor.indefinite === true) cursor.passEndOfContents();
      cursor.limit = ${limit};
      cursor.indefinite = ${indefinite};
      cursor.depth++;`;
  }
}
