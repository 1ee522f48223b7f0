import { checkOptionNames } from '../../core/arguments.js';
import { Asn1Error, quote, wrongType } from '../../core/error.js';
import { MAX_NAMED_BIT } from '../../core/limits.js';
import { BIT_STRING, ENUMERATED } from '../../core/tag.js';
import { readNamedBits } from '../../reader/bits.js';
import type { Cursor, ReadContent } from '../../reader/cursor.js';
import { readInteger } from '../../reader/integers.js';
import { writeNamedBits } from '../../writer/bits.js';
import { writeInteger } from '../../writer/integers.js';
import type { WriteValue } from '../../writer/sink.js';
import { js } from '../codegen/code.js';
import { invalidSchema } from '../node.js';
import { checkStruct } from '../values.js';
import { Leaf, type Shortcut } from '../bases/leaf.js';

/** Up to this many names, comparing with each beats a Map. */
const FEW_NAMES = 8;

export function isExtensible(options: { extensible?: boolean } | undefined): boolean {
  checkOptionNames(options, ['extensible']);
  return options?.extensible === true;
}

/** Both directions of a table of distinct integers. If it is extensible, a number with no name stands for itself. */
class NameTable {
  readonly numbers: Map<string, number>;
  private readonly names = new Map<number, string>();

  constructor(
    table: Readonly<Record<string, number>>,
    private readonly min: number,
    private readonly max: number,
    private readonly extensible: boolean,
  ) {
    checkStruct(table);
    this.numbers = new Map(Object.entries(table));
    for (const [name, number] of this.numbers) {
      if (!this.holds(number) || this.names.has(number)) {
        throw invalidSchema(`${quote(name)} needs an integer of its own, from ${min} to ${max}`);
      }
      this.names.set(number, name);
    }
  }

  readonly numberOf = (name: unknown): number => {
    const number = this.numbers.get(name as string);
    if (number !== undefined) return number;
    if (this.extensible && typeof name === 'number') {
      if (this.holds(name)) return name;
      throw new Asn1Error('INVALID_VALUE', `expected an integer from ${this.min} to ${this.max}, got ${name}`);
    }
    if (typeof name !== 'string') throw wrongType('a name', name);
    throw new Asn1Error('INVALID_VALUE', `expected one of ${[...this.numbers.keys()].join(', ')}; got ${quote(name)}`);
  };

  nameOf(number: number): string | number | undefined {
    return this.names.get(number) ?? (this.extensible ? number : undefined);
  }

  private holds(number: number): boolean {
    return Number.isInteger(number) && number >= this.min && number <= this.max;
  }
}

export function enumeratedNode(numbers: Readonly<Record<string, number>>, extensible: boolean): Leaf {
  const table = new NameTable(numbers, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, extensible);
  const { numberOf } = table;
  const writeEnumerated: WriteValue = (sink, used, value, tag) => writeInteger(sink, used, numberOf(value), tag);
  const readEnumerated: ReadContent = (cursor, start, end) => {
    const number = readInteger(cursor, start, end);
    const name = table.nameOf(number);
    if (name === undefined) throw cursor.error('UNREPRESENTABLE', `the ENUMERATED has no name for ${number}`);
    return name;
  };
  const shortcut: Shortcut = (fn, value, tag) => {
    const common = [...table.numbers].filter(([, number]) => number >= 0 && number < 0x80).slice(0, FEW_NAMES);
    return js`const octet = ${common.reduceRight((rest, [name, number]) => js`${value} === ${name} ? ${number} : ${rest}`, js`-1`)};
      if (octet >= 0 && at >= 5) {
        length = 1;
        view.setUint8(at - 1, octet);
        ${fn.shortHeader(tag)}
        break leaf;
      }`;
  };
  const identify = (name: unknown): unknown => table.numbers.get(name as string);
  return new Leaf(ENUMERATED, {
    write: writeEnumerated,
    shortcut,
    read: readEnumerated,
    comparable: !extensible,
    identify,
  });
}

export function namedBitsNode(bits: Readonly<Record<string, number>>, extensible: boolean): Leaf {
  const table = new NameTable(bits, 0, MAX_NAMED_BIT, extensible);
  const nameOf = (bit: number, cursor: Cursor): string | number => {
    const name = table.nameOf(bit);
    if (name === undefined) throw cursor.error('UNREPRESENTABLE', `bit ${bit} is set, and has no name`);
    return name;
  };
  return new Leaf(BIT_STRING, {
    write: (sink, used, value, tag) => writeNamedBits(sink, used, value, tag, table.numberOf),
    read: (cursor, start, end) => readNamedBits(cursor, start, end, nameOf),
    chunkTag: BIT_STRING,
  });
}
