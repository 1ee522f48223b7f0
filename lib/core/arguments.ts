import { Asn1Error } from './error.js';
import { MAX_MESSAGE_LENGTH } from './limits.js';

/** Checks an argument that is a size or a count. */
export function checkCount(name: string, value: unknown, max: number = MAX_MESSAGE_LENGTH): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new Asn1Error('INVALID_ARGUMENT', `${name} must be an integer from 0 to ${max}`);
}
