import { within } from '../core/error.js';
import { childrenOf, type Node, perNode } from './node.js';

/** A step of a path: a field's name, or the number of the loop whose index it is. */
export type Path = readonly (string | number)[];

/** A type with more parts than this gets a function of its own, which bounds the code that shared types make. */
const INLINE_LIMIT = 16;

const weightOf: (node: Node) => number = /* @__PURE__ */ perNode((node) =>
  node.kind === 'lazy' ? 1 : childrenOf(node).reduce((sum, child) => sum + weightOf(child), 1),
);

export function isSmall(node: Node): boolean {
  return weightOf(node) <= INLINE_LIMIT;
}

/** A name as a string literal: the one way in which users' text enters generated code. */
export const literal: (text: string) => string = JSON.stringify;

let programs = 0;

/** The source of one generated function, with the values that it refers to. */
export class Program {
  private readonly constants = new Map<unknown, string>();
  private readonly paths: Path[] = [[]];
  private readonly loops: string[] = [];
  private readonly locals: string[] = [];

  /** The name under which the code can use `value`. */
  constant(value: unknown): string {
    if (!this.constants.has(value)) this.constants.set(value, `c${this.constants.size}`);
    return this.constants.get(value)!;
  }

  call(callee: unknown, ...args: (string | number)[]): string {
    return `${this.constant(callee)}(${args.join()})`;
  }

  local(): string {
    return this.locals[this.locals.push(`v${this.locals.length}`) - 1];
  }

  /** A variable for a list's index, and the step that stands for it in a path. */
  loop(): [string, number] {
    return [`i${this.loops.length}`, this.loops.push(`i${this.loops.length}`) - 1];
  }

  /** Notes where the code is. It costs nothing until an error needs the path. */
  at(path: Path): string {
    return `place=${this.paths.push(path) - 1};`;
  }

  compile<Compiled>(parameters: string, body: string): Compiled {
    const { paths, loops, locals } = this;
    const locate = (error: unknown, place: number, ...indexes: number[]): unknown =>
      within(error, ...paths[place].map((step) => (typeof step === 'number' ? indexes[step] : step)));
    const variables = ['place=0', ...loops.map((index) => `${index}=0`), ...locals].join();
    const rethrow = `throw ${this.call(locate, 'error', 'place', ...loops)}`;
    // V8 shares type feedback between functions with the same source; the serial number keeps each one's own.
    const source = `"use strict";return(function redder${programs++}(${parameters}){let ${variables};try{${body}}catch(error){${rethrow}}})`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
    const make = new Function(...this.constants.values(), source) as (...constants: unknown[]) => Compiled;
    return make(...this.constants.keys());
  }
}
