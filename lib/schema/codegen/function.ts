import { prefixPath } from '../../core/draft-error.js';
import type { Step } from '../../core/error.js';
import { type Code, commaList, constant, joined, js, numberedName } from './code.js';
import { compile } from './compile.js';

/** The way to a value: a field's name, or the number of the loop whose index is the step. */
export type Path = readonly (string | number)[];

/** The function of a type, which is made when it is first called. A schema then pays only for the parts it meets. */
export interface Slot<Run> {
  run: Run | undefined;
  make(): Run;
}

/** What code generation needs to know of any type. */
export interface Part {
  readonly tag: number | undefined;
  readonly form: 'primitive' | 'constructed' | undefined;
  readonly weight: number;
}

/** Gives the functions of types, for one way of encoding or decoding. */
export interface Functions<Type, Run> {
  of(type: Type): Run;
  slot(type: Type): Slot<Run>;
  /** Like `of`, but made when it is first called. */
  late(type: Type): Run;
  /** Like `of`, for a type that comes many times in one message. */
  repeated(type: Type): Run;
}

/** A type with more parts than this gets a function of its own, which bounds the code that shared types make. */
const INLINE_LIMIT = 16;

/** V8 does not optimize a function of over 60 kB of bytecode, which about twice this many parts come to. */
const INLINE_BUDGET = 80;

let functions = 0;

/** What a generated encoder and a generated decoder share: names for locals, and the path for an error. */
export abstract class GeneratedFunction<Type extends Part, Run> {
  private readonly paths: Path[] = [[]];
  private readonly indexes: Code[] = [];
  private readonly callees = new Map<Type, Code>();
  private locals = 0;
  private inlined = 0;

  constructor(private readonly functions: Functions<Type, Run>) {}

  /** A new name, for what `hint` says it holds. */
  local(hint: string): Code {
    this.locals++;
    return numberedName(hint, this.locals);
  }

  /** A variable for a list's index, and the step that stands for it in a path. */
  loop(): { index: Code; step: number } {
    const index = this.local('index');
    this.indexes.push(index);
    return { index, step: this.indexes.length - 1 };
  }

  /** Notes where the code is. It costs nothing until an error needs the path. */
  at(path: Path): Code {
    if (path.length === 0) return js`place = 0;`;
    this.paths.push(path);
    return js`place = ${this.paths.length - 1};`;
  }

  /** Whether to write a type in line. Its children then ask for themselves. */
  protected takesInLine(type: Type): boolean {
    if (type.weight > INLINE_LIMIT) return false;
    this.inlined++;
    return this.inlined <= INLINE_BUDGET;
  }

  /** An expression for the function of another type. */
  protected callee(type: Type, path: Path): Code {
    if (!this.callees.has(type)) {
      const last = path.at(-1);
      const slot = constant(typeof last === 'string' ? last : 'item', this.functions.slot(type));
      this.callees.set(type, js`(${slot}.run ?? ${slot}.make())`);
    }
    return this.callees.get(type)!;
  }

  /** An expression for the steps from the function's own value to where the code is. It comes after all loops. */
  protected steps(): Code {
    const { paths } = this;
    const stepsAt = (place: number, ...indexes: number[]): Step[] =>
      paths[place].map((step) => (typeof step === 'number' ? indexes[step] : step));
    return js`${constant('stepsAt', stepsAt)}(${commaList([js`place`, ...this.indexes])})`;
  }

  protected finish(name: string, parameters: Code, declarations: Code, body: Code): Run | undefined {
    // V8 shares type feedback between functions with the same source; the serial number keeps each one's own.
    functions++;
    return compile(js`function ${numberedName(name, functions)}(${parameters}) {
      ${declarations}
      let ${joined([js`place`, ...this.indexes], js` = 0, `)} = 0;
      try {
        ${body}
      } catch (error) {
        throw ${prefixPath}(error, ...${this.steps()});
      }
    }`);
  }
}
