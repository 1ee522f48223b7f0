// From the header of one value to its line.
import { header, malformed, parseHeader, truncated } from '../../core/framing.js';
import { toHex } from '../../core/hex.js';
import { tagName } from '../../core/tag-name.js';
import { CLASS_MASK, END, HIGH_TAG, INDEFINITE } from '../../core/tag.js';
import type { Node } from '../node.js';
import type { DumpLine } from './line.js';
import { stringTagOf } from './nested.js';

/** A header as it was read. */
export interface Item {
  readonly start: number;
  readonly tag: number;
  readonly constructed: boolean;
  readonly content: number;
  readonly length: number;
  /** Where the input or the value around it ends. */
  readonly limit: number;
  readonly depth: number;
}

/** X.680 8.4. The plain dump shows the numbers, as programs that read it expect. */
const TIME_NAMES: Readonly<Record<string, string | undefined>> = {
  '[UNIVERSAL 31]': 'DATE',
  '[UNIVERSAL 32]': 'TIME-OF-DAY',
  '[UNIVERSAL 33]': 'DATE-TIME',
  '[UNIVERSAL 34]': 'DURATION',
};

function spellOut(type: string): string {
  return TIME_NAMES[type] ?? type;
}

export function readItem(bytes: Uint8Array, start: number, limit: number, depth: number): Item {
  if (!parseHeader(bytes, start, limit)) throw truncated(start);
  const { tag, constructed, length, content } = header;
  if (tag === END) throw malformed('stray end-of-contents', start);
  return { start, tag, constructed, content, length, limit, depth };
}

/** The tag at `start`, if there is a header. */
export function tagAt(bytes: Uint8Array, start: number, limit: number): number | undefined {
  try {
    return parseHeader(bytes, start, limit) ? header.tag : undefined;
  } catch {
    return undefined;
  }
}

/** The tag and, if that is an implicit one on a simple type, the type. */
export function typeName(tag: string, node: Node | undefined): string {
  const name = spellOut(tag);
  if (node?.form !== 'primitive') return name;
  const type = node.kind === 'containing' ? tagName(stringTagOf(node)) : spellOut(node.kind);
  return type === name ? name : `${name} ${type}`;
}

/** X.690 8.1.2.4 */
function endOfTag(bytes: Uint8Array, start: number): number {
  if ((bytes[start] & HIGH_TAG) !== HIGH_TAG) return start + 1;
  let at = start + 1;
  while (bytes[at] > 0x7f) at++;
  return at + 1;
}

/** A tag in a type that has card tags. Cards' specifications give all tags in hex, also those that X.690 allows. */
export function cardTagName(bytes: Uint8Array, { start, tag, constructed }: Item): string {
  if ((tag & CLASS_MASK) === 0) return tagName(tag, constructed);
  return `[card ${toHex(bytes, start, endOfTag(bytes, start)).toUpperCase()}]`;
}

export function valueLine(
  bytes: Uint8Array,
  { start, content, length, limit, depth }: Item,
  { name, type, value, isHidden }: Pick<DumpLine, 'name' | 'type' | 'value' | 'isHidden'>,
): DumpLine {
  const isIndefinite = length === INDEFINITE;
  return {
    kind: 'value',
    depth,
    start,
    lengthStart: endOfTag(bytes, start),
    contentStart: content,
    length: isIndefinite ? undefined : length,
    end: isIndefinite ? limit : Math.min(content + length, limit),
    name,
    type,
    value,
    isHidden,
  };
}

/** A line that has no bytes yet. */
export function headlessLine(kind: DumpLine['kind'], start: number, depth: number, value: string): DumpLine {
  const place = { start, lengthStart: start, contentStart: start, length: 0, end: start };
  return { kind, depth, ...place, name: '', type: '', value, isHidden: false };
}
