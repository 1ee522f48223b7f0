import { within } from '../../core/error.js';
import { tagNumber } from '../../core/tag.js';
import type { Node } from '../node.js';
import { type Code, constant, indent, joined, js, lettersOf, numberedName } from './code.js';

/** The way to a value: a field's name, or the number of the loop whose index is the step. */
export type Path = readonly (string | number)[];

/** A type with more parts than this gets a function of its own, which bounds the code that shared types make. */
const INLINE_LIMIT = 16;

/** V8 does not optimize a function of over 60 kB of bytecode, which about twice this many parts come to. */
const INLINE_BUDGET = 80;

/** Makes a function of source, in which each constant has a name that starts with `$`. */
export function compile<Compiled>(source: Code): Compiled {
  const names = new Map<unknown, string>();
  const counts = new Map<string, number>();
  let text = '';
  for (const part of source.parts) {
    if (typeof part !== 'string' && !names.has(part.value)) {
      const name = `$${lettersOf(part.hint)}`;
      const count = counts.get(name) ?? 0;
      counts.set(name, count + 1);
      names.set(part.value, count > 0 ? name + count : name);
    }
    text += typeof part === 'string' ? part : names.get(part.value)!;
  }
  // The parentheses have V8 compile it at once, rather than parse it twice.
  const body = `'use strict';\nreturn (${indent(text).trimEnd()});`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
  const make = new Function(...names.values(), body) as (...constants: unknown[]) => Compiled;
  return make(...names.keys());
}

/** X.690 8.1.2 */
export function identifierOctets(identifier: number): number[] {
  if (identifier < 0x100) return [identifier];
  const octets: number[] = [];
  for (let rest = tagNumber(identifier), more = 0; rest > 0; rest >>>= 7, more = 0x80)
    octets.unshift((rest & 0x7f) | more);
  return [identifier & 0xff, ...octets];
}

let functions = 0;

/** What a generated encoder and a generated decoder share: names for locals, and the path for an error. */
export abstract class GeneratedFunction<Run> {
  private readonly paths: Path[] = [[]];
  private readonly indexes: Code[] = [];
  private readonly callees = new Map<Node, Code>();
  private locals = 0;
  private inlined = 0;

  constructor(private readonly functionOf: (node: Node) => Run) {}

  /** A new name, for what `hint` says it holds. */
  local(hint: string): Code {
    return numberedName(hint, ++this.locals);
  }

  /** A variable for a list's index, and the step that stands for it in a path. */
  loop(): [Code, number] {
    const index = this.local('index');
    return [index, this.indexes.push(index) - 1];
  }

  /** Notes where the code is. It costs nothing until an error needs the path. */
  at(path: Path): Code {
    return js`place = ${path.length > 0 ? this.paths.push(path) - 1 : 0};`;
  }

  /** Whether to write a node in line. Its children then ask for themselves. */
  protected takesInLine(node: Node): boolean {
    return node.weight <= INLINE_LIMIT && ++this.inlined <= INLINE_BUDGET;
  }

  /** The function of another node. It is made when it is first called, so a type pays only for the parts it meets. */
  protected callee(node: Node, path: Path): Code {
    if (!this.callees.has(node)) {
      const slot = { run: undefined as Run | undefined, make: (): Run => (slot.run = this.functionOf(node)) };
      const name = constant(typeof path.at(-1) === 'string' ? String(path.at(-1)) : 'item', slot);
      this.callees.set(node, js`(${name}.run ?? ${name}.make())`);
    }
    return this.callees.get(node)!;
  }

  protected finish(name: string, parameters: Code, declarations: Code, body: Code): Run {
    const { paths, indexes } = this;
    const locate = (error: unknown, place: number, ...values: number[]): unknown =>
      within(error, ...paths[place].map((step) => (typeof step === 'number' ? values[step] : step)));
    const places = [js`place`, ...indexes];
    // V8 shares type feedback between functions with the same source; the serial number keeps each one's own.
    return compile(js`function ${numberedName(name, ++functions)}(${parameters}) {
      ${declarations}
      let ${joined(places, js` = 0, `)} = 0;
      try {
        ${body}
      } catch (error) {
        throw ${constant('locate', locate)}(error, ${joined(places, js`, `)});
      }
    }`);
  }
}
