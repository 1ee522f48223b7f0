import { isBytes } from '../../core/bytes.js';
import type { Asn1Error } from '../../core/error.js';
import { toHex } from '../../core/hex.js';
import { BIT_STRING, CLASS_MASK, ENUMERATED, INTEGER, OCTET_STRING, OID, RELATIVE_OID } from '../../core/tag.js';
import { textCoders } from '../../core/text-coders.js';
import { CONTENT_READERS } from '../../reader/content-readers.js';
import { Cursor } from '../../reader/cursor.js';
import { ISO_TIME_READERS } from '../../reader/iso-time.js';

/** A longer INTEGER is a key or a serial number, which people compare in hex. */
const MAX_DECIMAL_LENGTH = 8;
const MAX_DECIMAL = 2n ** 63n;
/** How far a value of the user's own making is looked into. */
const MAX_VALUE_DEPTH = 4;

/** Escapes what could steer a terminal or forge a line. */
export function escapeText(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (found) => `\\u{${found.codePointAt(0)!.toString(16)}}`);
}

function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f;
}

/** Turns values into text of a limited length. */
export class ValueFormatter {
  constructor(
    private readonly maxLength: number,
    private readonly oidNames: Readonly<Record<string, string>> | undefined,
  ) {}

  hex(bytes: Uint8Array): string {
    return toHex(bytes, 0, Math.min(bytes.length, this.maxLength)) + this.ellipsis(bytes.length);
  }

  /** The content of a primitive value, of which only the tag is known. */
  content(content: Uint8Array, tag: number, readsIsoTimes: boolean): string {
    const read = CONTENT_READERS[tag] ?? (readsIsoTimes ? ISO_TIME_READERS[tag] : undefined);
    if (tag === OCTET_STRING || tag & CLASS_MASK) return this.textOrHex(content);
    if (!read) return this.hex(content);
    try {
      const value = read(new Cursor(content, 'ber', 0), 0, content.length);
      const isLongInteger = (tag === INTEGER || tag === ENUMERATED) && content.length > MAX_DECIMAL_LENGTH;
      if (isLongInteger) return `0x${this.hex(content)}`;
      if (tag === BIT_STRING) return this.bits(content.subarray(1), content[0]);
      return tag === OID || tag === RELATIVE_OID ? this.oid(value as string, tag) : this.any(value, 0);
    } catch (error) {
      return `${this.hex(content)} (${(error as Asn1Error).reason})`;
    }
  }

  /** A value that a schema has decoded. `type` is the name of its ASN.1 type. */
  decoded(value: unknown, type: string): string {
    const isDotted = type === 'OBJECT IDENTIFIER' && typeof value === 'string' && /^[\d.]+$/.test(value);
    if (isDotted) return this.oid(value, OID);
    if (type === 'INTEGER' && isBytes(value)) return this.magnitude(value);
    if (type === 'ENUMERATED' && typeof value === 'string') return this.name(value);
    if (type === 'BIT STRING' && Array.isArray(value)) return `{${this.list(value, (bit) => this.name(String(bit)))}}`;
    return this.any(value, 0);
  }

  private any(value: unknown, depth: number): string {
    if (typeof value === 'string') return this.text(value);
    if (typeof value === 'bigint') return this.bigint(value);
    if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
    if (typeof value === 'boolean') return String(value);
    if (typeof value !== 'object' || value === null) return depth === 0 ? '' : 'null';
    if (isBytes(value)) return this.textOrHex(value);
    if (value instanceof Date) return String(value.toJSON());
    if (depth >= MAX_VALUE_DEPTH) return '…';
    if ('unusedBits' in value && 'bytes' in value && isBytes(value.bytes)) {
      return this.bits(value.bytes, Number(value.unusedBits));
    }
    if (Symbol.iterator in value) {
      return `[${this.list([...(value as Iterable<unknown>)], (item) => this.any(item, depth + 1))}]`;
    }
    const fields = this.list(Object.entries(value), ([key, item]) => `${this.name(key)}: ${this.any(item, depth + 1)}`);
    return `{${fields}}`;
  }

  private list<Item>(items: readonly Item[], format: (item: Item) => string): string {
    return items.slice(0, this.maxLength).map(format).join(', ') + this.ellipsis(items.length);
  }

  private name(name: string): string {
    return escapeText(name);
  }

  private text(text: string): string {
    return escapeText(JSON.stringify(text.slice(0, this.maxLength))) + this.ellipsis(text.length);
  }

  private textOrHex(bytes: Uint8Array): string {
    const start = bytes.subarray(0, this.maxLength + 1);
    const looksLikeText = start.length > 1 && start.every(isPrintable);
    const { TextDecoder } = textCoders();
    return looksLikeText ? this.text(new TextDecoder().decode(start)) : this.hex(bytes);
  }

  private bits(bytes: Uint8Array, unusedBits: number): string {
    return this.hex(bytes) + (unusedBits ? ` (${unusedBits} unused bits)` : '');
  }

  private oid(oid: string, tag: number): string {
    const name = tag === OID ? this.oidNames?.[oid] : undefined;
    return name ? `${oid} (${name})` : oid;
  }

  private bigint(value: bigint): string {
    if (value >= -MAX_DECIMAL && value < MAX_DECIMAL) return String(value);
    const digits = (value < 0n ? -value : value).toString(16);
    const whole = digits.length % 2 === 0 ? digits : `0${digits}`;
    return `${value < 0n ? '-' : ''}0x${whole.slice(0, 2 * this.maxLength)}${this.ellipsis(whole.length / 2)}`;
  }

  private magnitude(bytes: Uint8Array): string {
    return bytes.length < MAX_DECIMAL_LENGTH ? String(BigInt(`0x0${toHex(bytes)}`)) : `0x${this.hex(bytes)}`;
  }

  private ellipsis(length: number): string {
    return length > this.maxLength ? '…' : '';
  }
}
