import { Asn1Error } from '../../index.js';

/** The same bytes, with the methods of a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads the fields of a binary file, and refuses any that lies past its end. */
export class Fields {
  readonly bytes: Buffer;

  constructor(
    bytes: Uint8Array,
    /** The kind of file, for messages. */
    private readonly format: string,
    private readonly isBigEndian = false,
  ) {
    this.bytes = asBuffer(bytes);
  }

  /** A view of `length` bytes. `what` names them in a message. */
  range(offset: number, length: number, what: string): Buffer {
    if (offset + length > this.bytes.length) {
      throw new Asn1Error('TRUNCATED', `${what} runs past the end of the ${this.format}`);
    }
    return this.bytes.subarray(offset, offset + length);
  }

  /** An unsigned integer of 2, 4 or 8 bytes. A kernel's addresses need all 64 bits. */
  bigint(offset: number, length: number): bigint {
    if (length < 8) return BigInt(this.number(offset, length));
    const field = this.range(offset, length, 'a field');
    return this.isBigEndian ? field.readBigUInt64BE() : field.readBigUInt64LE();
  }

  /** An offset, a size or a count. One that loses precision here lies past the end of any file. */
  number(offset: number, length: number): number {
    if (length === 8) return Number(this.bigint(offset, length));
    const field = this.range(offset, length, 'a field');
    return this.isBigEndian ? field.readUIntBE(0, length) : field.readUIntLE(0, length);
  }

  setNumber(offset: number, length: number, value: number): void {
    const field = this.range(offset, length, 'a field');
    const littleEndian = Buffer.alloc(8);
    littleEndian.writeBigUInt64LE(BigInt(value));
    field.set(littleEndian.subarray(0, length));
    if (this.isBigEndian) field.reverse();
  }
}
