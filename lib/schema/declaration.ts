import { finalError } from '../core/draft-error.js';
import { invalidSchema } from './node.js';
import { checkStruct } from './values.js';

// Checks of what the functions of `t` are given.

/** The value of a type's option that is true or false. Anything else would be taken for false, and so is refused. */
export function flagIn<Name extends string>(options: { [Key in Name]?: boolean } | undefined, name: Name): boolean {
  const flag = options?.[name] ?? false;
  if (typeof flag !== 'boolean') throw invalidSchema(`${name} is true or false`);
  return flag;
}

/** Checks a table of fields, cases or names. */
export function checkDeclaration(table: unknown): void {
  try {
    checkStruct(table);
  } catch (error) {
    throw finalError(error);
  }
}
