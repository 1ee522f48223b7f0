import { checkOptionNames } from '../../core/arguments.js';
import { MAX_NAMED_BIT } from '../../core/limits.js';
import { BIT_STRING } from '../../core/tag.js';
import { readNamedBits } from '../../reader/bits.js';
import { ARRAY_WORDS } from '../../reader/budget.js';
import type { Cursor } from '../../reader/cursor.js';
import { writeNamedBits } from '../../writer/bits.js';
import { Leaf } from '../bases/leaf.js';
import { NameTable } from '../name-table.js';
import { invalidSchema } from '../node.js';

/** The options of `t.namedBits`. */
export interface NamedBitsOptions<Extensible extends boolean = boolean> {
  /** True gives the number of a bit that has no name. */
  extensible?: Extensible;
  /** Never writes fewer bits than this, as Kerberos wants 32. DER and CER then expect that form when decoding. */
  minBits?: number;
}

export function namedBitsNode(bits: Readonly<Record<string, number>>, options: NamedBitsOptions | undefined): Leaf {
  checkOptionNames(options, ['extensible', 'minBits']);
  const minBits = options?.minBits ?? 0;
  if (!Number.isInteger(minBits) || minBits < 0 || minBits > MAX_NAMED_BIT + 1) {
    throw invalidSchema(`minBits is an integer from 0 to ${MAX_NAMED_BIT + 1}`);
  }
  const table = new NameTable(bits, 0, MAX_NAMED_BIT, options?.extensible === true);
  const nameOf = (bit: number, cursor: Cursor): string | number => {
    const name = table.nameOf(bit);
    if (name === undefined) throw cursor.error('UNREPRESENTABLE', `bit ${bit} is set, and has no name`);
    return name;
  };
  return new Leaf(BIT_STRING, {
    write: (sink, used, value, tag) => writeNamedBits(sink, used, value, tag, table.numberOf, minBits),
    read: (cursor, start, end) => readNamedBits(cursor, start, end, nameOf, minBits),
    chunkTag: BIT_STRING,
    words: ARRAY_WORDS,
  });
}
