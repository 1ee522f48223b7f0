import { Asn1Error } from '../index.js';
import { type DumpLine, formatLine, type Paint } from '../schema/dump/line.js';

export { columnWidth, type DumpLine } from '../schema/dump/line.js';

/** The text of one record may have this many characters, and more for each byte, since depth makes lines long. */
const BASE_LENGTH = 0x4000000;
const LENGTH_PER_BYTE = 32;
const PIECE_LENGTH = 0x10000;

/** The codes of ECMA-48 8.3.117 for faint, bold and red. */
const COLOUR_CODES = { faint: 2, name: 1, problem: 31 };

const paintForTerminal: Paint = (style, text) => `\x1b[${COLOUR_CODES[style]}m${text}\x1b[0m`;

/** Gathers lines as text until they are written. The text is kept outside the heap, since one record may be large. */
export class TextPieces {
  private pieces: Uint8Array[] = [];
  private piece = '';
  private readonly paint: Paint | undefined;

  constructor(hasColours: boolean) {
    this.paint = hasColours ? paintForTerminal : undefined;
  }

  /** A function that takes the lines of one record, which has `length` bytes and starts at `origin`. */
  record(length: number, origin: number, width: number): (line: DumpLine) => void {
    const maxLength = BASE_LENGTH + LENGTH_PER_BYTE * length;
    let textLength = 0;
    return (line) => {
      const text = formatLine(line, width, origin, this.paint);
      textLength += text.length;
      if (textLength > maxLength && line.kind !== 'fault') {
        throw new Asn1Error('TOO_LARGE', `the dump is over ${Math.floor(maxLength / 2 ** 20)} MiB`, {
          offset: line.start,
        });
      }
      this.addLine(text);
    };
  }

  addLine(text: string): void {
    this.piece += `${text}\n`;
    if (this.piece.length >= PIECE_LENGTH) this.endPiece();
  }

  /** What has been gathered since the last call. */
  take(): Uint8Array[] {
    if (this.piece) this.endPiece();
    const { pieces } = this;
    this.pieces = [];
    return pieces;
  }

  private endPiece(): void {
    this.pieces.push(Buffer.from(this.piece));
    this.piece = '';
  }
}
