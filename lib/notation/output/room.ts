import { Asn1Error } from '../../index.js';
import { HeapGuard, outOfHeap, widthOf } from '../../support/heap-guard.js';

/** Indenting makes a flat copy of the text, and another with the indentation. */
const COPIES_OF_A_LINE = 2;

/** Puts generated text together, and makes sure of the room first. A small module can make a very long file. */
export class TextRoom {
  private readonly heap = new HeapGuard();

  /** Counts memory that is about to be taken. */
  take(bytes: number): void {
    if (!this.heap.allows(bytes)) throw tooLarge();
  }

  join(parts: readonly string[], separator: string): string {
    const { length, width } = this.measure(parts);
    if (!this.heap.allowsText(width * length)) throw tooLarge();
    return parts.join(separator);
  }

  /** The whole file. It takes the place of its parts, so it needs more room only if it is wider than they are. */
  file(sections: readonly string[]): string {
    const { length, width } = this.measure(sections);
    this.take((width - 1) * length);
    return `${sections.join('\n\n')}\n`;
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

  private measure(parts: readonly string[]): { length: number; width: number } {
    let length = 0;
    let width = 1;
    for (const part of parts) {
      length += part.length;
      this.take(part.length); // looking into a string that was made of others copies it
      width = Math.max(width, widthOf(part));
    }
    return { length, width };
  }
}

function tooLarge(): Asn1Error {
  return new Asn1Error('TOO_LARGE', outOfHeap('the TypeScript'));
}
