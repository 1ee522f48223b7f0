import { Asn1Error } from '../index.js';
import { quoted } from '../support/errors.js';
import type { Assigned } from './model.js';

// The names by which a caller asks for an assignment.

/** `Module.Name`, which is right whether or not another module has the name too. */
export const qualifiedName = ({ moduleName, at }: Assigned): string => `${moduleName}.${at.text}`;

/** A name without what people get wrong in it: its case, and `_` for a hyphen, as in the generated TypeScript. */
const folded = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');

/** The end of a message that offers the names like a mistyped one. */
export function similarNames(name: string, names: readonly string[]): string {
  const alike = names.filter((other) => other !== name && folded(other).includes(folded(name)));
  return alike.length > 0 ? `; there is ${alike.slice(0, 5).join(', ')}` : '';
}

export function noSuchType(name: string, names: readonly string[]): Asn1Error {
  return new Asn1Error('INVALID_ARGUMENT', `the modules define no type ${quoted(name)}${similarNames(name, names)}`);
}
