import { Asn1Error } from '../index.js';
import { concat } from '../support/bytes.js';
import type { Curve } from './algorithms.js';
import { padStart, sizedBytes } from './wire.js';

// A point on a curve, as the TPM and as SEC 1 write it.

export interface Point {
  readonly x: Uint8Array;
  readonly y: Uint8Array;
}

const UNCOMPRESSED = 0x04;

/** A TPM may drop a coordinate's leading zeros, which SEC 1 2.3.3 keeps. */
export function toSec1Point({ x, y }: Point, { length }: Curve): Uint8Array {
  if (x.length > length || y.length > length) throw new Asn1Error('MALFORMED', 'the point is too long for its curve');
  return concat([Uint8Array.of(UNCOMPRESSED), padStart(x, length), padStart(y, length)]);
}

export function fromSec1Point(uncompressed: Uint8Array, { length }: Curve): Point {
  return { x: uncompressed.subarray(1, 1 + length), y: uncompressed.subarray(1 + length) };
}

/** TPMS_ECC_POINT */
export function pointBytes({ x, y }: Point): Uint8Array {
  return concat([sizedBytes(x), sizedBytes(y)]);
}
