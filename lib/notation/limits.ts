import { Asn1Error } from '../index.js';

export const MIB = 2 ** 20;

/** The value of an option that is a limit: a whole number, or Infinity for none. */
export function limitOf(name: string, given: number | undefined, byDefault: number): number {
  if (given === undefined) return byDefault;
  if (given === Infinity || (Number.isInteger(given) && given >= 0)) return given;
  throw new Asn1Error('INVALID_ARGUMENT', `${name} is a whole number, or Infinity`);
}
