import { CONSTRUCTED } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import type { Decoders, Node } from '../node.js';
import { convert, isInherited, setOwn } from '../values.js';
import { type Code, constant, joined, js } from './code.js';
import { GeneratedFunction, identifierOctets, type Path } from './function.js';

/** The length in the one or two octets at `at`, if the octet before says so and the form is the shortest; else 0. */
function longLength(bytes: Uint8Array, at: number): number {
  if (bytes[at - 1] === 0x81) return bytes[at] > 0x7f ? bytes[at] : 0;
  return bytes[at - 1] === 0x82 && bytes[at] > 0 ? (bytes[at] << 8) | bytes[at + 1] : 0;
}

/** A straight-line decoder for DER and BER. `tag`, `start`, `content` and `end` are free for any statement to use. */
export class DecoderFunction extends GeneratedFunction<Decode> {
  constructor(readonly decoders: Decoders) {
    super((node) => decoders.of(node));
  }

  generate(node: Node): Decode {
    const body = node.decodeCode!(this, js`value`, []);
    const declarations = js`const { bytes } = cursor;\nlet value, tag, start, content, end;`;
    return this.finish('decode', js`cursor`, declarations, js`${body}\nreturn value;`);
  }

  /** Reads a value of another node into `target`: in line if that is small. */
  child(node: Node, target: Code, path: Path): Code {
    return node.hasDecodeCode() && this.takesInLine(node)
      ? node.decodeCode!(this, target, path)
      : this.callNode(node, target, path);
  }

  callNode(node: Node, target: Code, path: Path): Code {
    return js`${target} = ${this.callee(node, path)}(cursor);`;
  }

  /** A condition that sets `start`, `content` and `end` for a DER length below 65,536. Other headers are the cursor's. */
  hasPlainHeader(identifier: number): Code {
    const octets = identifierOctets(identifier);
    const matches = octets.map((octet, index) => js`bytes[start${index > 0 && js` + ${index}`}] === ${octet}`);
    return js`(content = (start = cursor.position) + ${octets.length + 1}) <= cursor.limit && ${joined(matches, js` && `)}
      && ((end = bytes[content - 1]) < 128 || (end = ${longLength}(bytes, content)) > 0 && (content += end > 255 ? 2 : 1))
      && (end += content) <= cursor.limit`;
  }

  /** Runs `content` inside a constructed value. */
  inside(tag: number, content: Code): Code {
    const outer = this.local('outer');
    return js`let ${outer} = cursor.limit;
      if (${this.hasPlainHeader(tag + CONSTRUCTED)} && !cursor.indefinite && cursor.depth > 0) {
        cursor.limit = end;
        cursor.position = content;
        cursor.depth--;
      } else {
        ${outer} = cursor.enter(${tag});
      }
      ${content}
      if (${outer} >= 0 && cursor.position === cursor.limit && !cursor.indefinite) {
        cursor.limit = ${outer};
        cursor.depth++;
      } else {
        cursor.leave(${outer});
      }`;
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

  count(items: number): Code {
    return js`if ((cursor.items -= ${items}) < 0) cursor.checkItems();`;
  }

  /** As `recordSources`. */
  record(target: Code, names: readonly string[] | undefined, bounds: Code): Code | false {
    return this.decoders.sources && js`cursor.sources.push(${target}, ${constant('names', names)}, ${bounds}, bytes);`;
  }

  /** `record` for a SEQUENCE or a SET, whose fields have their bounds in `locals`. */
  recordFields(
    target: Code,
    fields: readonly { name: string }[],
    locals: readonly { start: Code; end: Code }[],
  ): Code | false {
    const names = fields.map(({ name }) => name);
    const bounds = locals.flatMap(({ start, end }) => [start, end]);
    return this.record(target, names, js`[${joined(bounds, js`, `)}]`);
  }
}
