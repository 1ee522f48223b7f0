// How the lines of a dump are stored in the web page. The command writes this, and the page's script reads it.

/** Each line is this many 32-bit numbers. A start is stored as the step from the last, which compresses well. */
export const COLUMN_COUNT = 6;
export const Column = { start: 0, tagLength: 1, headerLength: 2, size: 3, depth: 4, flags: 5 } as const;

export const Flag = {
  hidden: 1,
  indefinite: 2,
  misfit: 4,
  fault: 8,
  /** The header claims more bytes than there are. */
  cutShort: 16,
} as const;

/** The text of a line is its name, type and value with this between them, and a newline. None of them holds either. */
export const SEPARATOR = '\t';

export const BYTES_PER_ROW = 16;

/** A binary file or a PEM block, among the page's bytes. It starts a row of hex, and its offsets count from there. */
export interface BlockRange {
  readonly start: number;
  readonly end: number;
}
