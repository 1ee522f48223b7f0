/** One line of a dump. The text and the web page are both made from these, which come in the order of the bytes. */
export interface DumpLine {
  /**
   * - `value`: an encoded value.
   * - `bytes`: bytes with no header, as `t.rest()` has.
   * - `misfit`: a remark that the data does not fit its type here.
   * - `fault`: why reading stopped. It is the last line, and its content is the bytes that were not read.
   */
  readonly kind: 'value' | 'bytes' | 'misfit' | 'fault';
  /** How many values lie around it. */
  readonly depth: number;
  readonly start: number;
  /** Where the tag ends and the length octets start. */
  readonly lengthStart: number;
  readonly contentStart: number;
  /** The length that the header claims; undefined for the indefinite form. */
  readonly length: number | undefined;
  /** Where it ends. With an indefinite length, this is set only after the lines inside it. */
  end: number;
  /** The field's name, or nothing. */
  readonly name: string;
  /** The tag, as ASN.1 notation writes it. */
  readonly type: string;
  /** The value as text, in which nothing can steer a terminal. */
  readonly value: string;
  /** Whether the content is secret, and not made of further lines. */
  readonly isHidden: boolean;
}

/** Gives a part of a line its colour. */
export type Paint = (style: 'faint' | 'name' | 'problem', text: string) => string;

const unpainted: Paint = (_, text) => text;

/** A line as text. Its two columns of numbers are `width` wide, and offsets are counted from `origin`. */
export function formatLine(line: DumpLine, width: number, origin: number, paint = unpainted): string {
  if (line.kind === 'fault') return paint('problem', `stopped: ${line.value} (at offset ${origin + line.start})`);
  const offset = String(origin + line.start).padStart(width);
  const indent = '  '.repeat(line.depth);
  if (line.kind === 'misfit') return paint('problem', `${offset} ${' '.repeat(width)}  ${indent}! ${line.value}`);
  const length = String(line.length ?? 'inf').padStart(width);
  const label = line.name ? `${paint('name', line.name)}: ${paint('faint', line.type)}` : line.type;
  return `${paint('faint', `${offset} ${length}`)}  ${indent}${label} ${line.value}`.trimEnd();
}

/** How wide the columns of numbers are for an input of this length. */
export function columnWidth(inputLength: number): number {
  return Math.max(3, String(inputLength).length);
}
