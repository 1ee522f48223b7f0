import { Asn1Error } from '../../index.js';
import { HeapGuard, outOfHeap, widthOf } from '../../support/heap-guard.js';

/** Puts generated text together, and makes sure of the room first. A small module can make a very long file. */
export class TextRoom {
  private readonly heap = new HeapGuard();

  /** Counts memory that is about to be taken. */
  take(bytes: number): void {
    if (!this.heap.allows(bytes)) throw tooLarge();
  }

  join(parts: readonly string[], separator: string): string {
    let length = 0;
    let width = 1;
    for (const part of parts) {
      length += part.length + separator.length;
      this.take(part.length); // looking into a string that was made of others copies it
      width = Math.max(width, widthOf(part));
    }
    if (!this.heap.allowsText(width * length)) throw tooLarge();
    return parts.join(separator);
  }

  /** Braces around entries, one to a line. */
  block(entries: readonly string[], terminator: string): string {
    if (entries.length === 0) return '{}';
    const lines = entries.map((entry) => {
      this.take(COPIES_OF_A_LINE * entry.length);
      return `${entry.replace(/^/gm, '  ')}${terminator}\n`;
    });
    return `{\n${this.join(lines, '')}}`;
  }
}

/** Indenting makes a flat copy of the text, and another with the indentation. */
const COPIES_OF_A_LINE = 2;

function tooLarge(): Asn1Error {
  return new Asn1Error('TOO_LARGE', outOfHeap('the TypeScript'));
}
