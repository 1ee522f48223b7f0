import { Asn1Error } from '../index.js';
import { concat } from '../support/bytes.js';

// The TPM's own wire format: big-endian integers, and byte strings behind a 2-byte size (TPM2B).

export class WireReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  take(length: number): Uint8Array {
    const start = this.position;
    if (length > this.remaining) {
      const reason = `truncated: ${length} byte(s) are needed, and ${this.remaining} are left`;
      throw new Asn1Error('TRUNCATED', reason, { offset: start });
    }
    this.position += length;
    return this.bytes.subarray(start, this.position);
  }

  uint(width: 1 | 2 | 4): number {
    return this.take(width).reduce((value, byte) => value * 256 + byte, 0);
  }

  /** The content of a TPM2B. */
  sized(): Uint8Array {
    return this.take(this.uint(2));
  }

  finish(): void {
    if (this.remaining === 0) return;
    throw new Asn1Error('TRAILING_DATA', `${this.remaining} byte(s) are left over`, { offset: this.position });
  }
}

export function checkUint(value: number | bigint, width: 1 | 2 | 4 | 8, path = ''): void {
  const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (isInteger && value >= 0 && value < 2 ** (8 * width)) return;
  throw new Asn1Error('OUT_OF_RANGE', `expected an unsigned integer of ${8 * width} bits`, { path });
}

export function uintBytes(value: number | bigint, width: 1 | 2 | 4 | 8, path = ''): Uint8Array {
  checkUint(value, width, path);
  const bytes = new Uint8Array(width);
  let rest = BigInt(value);
  for (let index = width - 1; rest > 0n; index--) {
    bytes[index] = Number(rest & 0xffn);
    rest >>= 8n;
  }
  return bytes;
}

/** A TPM2B whose content is these parts, joined. */
export function sizedBytes(...parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  return concat([uintBytes(size, 2), ...parts]);
}

/** A big-endian number, with zeros in front up to `length` bytes. */
export function padStart(magnitude: Uint8Array, length: number): Uint8Array {
  return concat([new Uint8Array(length - magnitude.length), magnitude]);
}

export function hexCode(code: number): string {
  return `0x${code.toString(16)}`;
}
