import { isOverflow } from '../../core/error.js';
import { settings } from '../settings.js';
import { type Code, type Constant, indent, lettersOf, render } from './code.js';

type Maker<Compiled> = (...constants: unknown[]) => Compiled;

/** Undefined if the runtime forbids it, which it may start to do at any time. */
function newFunction<Compiled>(parameters: readonly string[], body: string): Maker<Compiled> | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
    return new Function(...parameters, body) as Maker<Compiled>;
  } catch (error) {
    if (isOverflow(error)) throw error;
    // Code that does not parse is a fault of this library. The fallback would hide it, so it is thrown.
    const doesNotParse = (error as Error)?.name === 'SyntaxError' && body !== '' && newFunction([], '') !== undefined;
    if (doesNotParse) throw new Error(`redder generated code that does not parse:\n${body}`, { cause: error });
    settings.generates = false;
    return undefined;
  }
}

/** Makes a function of source, in which each constant has a name that starts with `$`. Undefined if that is forbidden. */
export function compile<Compiled>(source: Code): Compiled | undefined {
  if (!settings.generates) return undefined;
  const names = new Map<unknown, string>();
  const counts = new Map<string, number>();
  const nameOf = ({ hint, value }: Constant): string => {
    if (!names.has(value)) {
      const name = `$${lettersOf(hint)}`;
      const count = counts.get(name) ?? 0;
      counts.set(name, count + 1);
      names.set(value, count > 0 ? name + count : name);
    }
    return names.get(value)!;
  };
  // The parentheses have V8 compile it at once, rather than parse it twice.
  const body = `'use strict';\nreturn (${indent(render(source, nameOf)).trimEnd()});`;
  return newFunction<Compiled>([...names.values()], body)?.(...names.keys());
}
