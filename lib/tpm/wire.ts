import { Asn1Error } from '../index.js';

// The TPM's own wire format: big-endian integers, and byte strings behind a 2-byte size (TPM2B).

export class WireReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  take(length: number): Uint8Array {
    if (length > this.remaining) {
      const reason = `truncated: ${length} byte(s) are needed, and ${this.remaining} are left`;
      throw new Asn1Error('TRUNCATED', reason, { offset: this.position });
    }
    return this.bytes.subarray(this.position, (this.position += length));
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

export function uintBytes(value: number | bigint, width: 1 | 2 | 4 | 8, path = ''): Uint8Array {
  const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (!isInteger || value < 0 || value >= 2 ** (8 * width)) {
    throw new Asn1Error('OUT_OF_RANGE', `expected an unsigned integer of ${8 * width} bits`, { path });
  }
  return Uint8Array.from({ length: width }, (_, index) =>
    Number((BigInt(value) >> BigInt(8 * (width - 1 - index))) & 255n),
  );
}

export function hexCode(code: number): string {
  return `0x${code.toString(16)}`;
}
