import { Asn1Error, quote, wrongType } from '../core/error.js';
import { MAX_NAMED_BIT } from '../core/limits.js';
import { BIT_STRING, ENUMERATED, OCTET_STRING } from '../core/tag.js';
import { readNamedBits } from '../reader/bits.js';
import { CONTENT_READERS } from '../reader/content-readers.js';
import { readInteger } from '../reader/integers.js';
import { writeNamedBits } from '../writer/bits.js';
import { writeInteger } from '../writer/integers.js';
import type { WriteValue } from '../writer/sink.js';
import { countCharacters } from './constraints.js';
import { invalidSchema, type LeafNode } from './node.js';
import { checkStruct } from './values.js';

export function leaf(tag: number, write: WriteValue, traits?: Partial<LeafNode>): LeafNode {
  return { kind: 'leaf', tag, write, read: CONTENT_READERS[tag]!, chunkTag: 0, ...traits };
}

export function textLeaf(tag: number, write: WriteValue, traits?: Partial<LeafNode>): LeafNode {
  return leaf(tag, write, { chunkTag: OCTET_STRING, comparable: true, size: countCharacters, ...traits });
}

/** Both directions of a table of distinct integers. */
function nameTable(
  table: Readonly<Record<string, number>>,
  min: number,
  max: number,
): { names: Map<number, string>; numberOf: (name: unknown) => number } {
  checkStruct(table);
  const numbers = new Map(Object.entries(table));
  const names = new Map<number, string>();
  for (const [name, number] of numbers) {
    if (!Number.isInteger(number) || number < min || number > max || names.has(number)) {
      throw invalidSchema(`${quote(name)} needs an integer of its own, from ${min} to ${max}`);
    }
    names.set(number, name);
  }
  const numberOf = (name: unknown): number => {
    const number = numbers.get(name as string);
    if (number !== undefined) return number;
    if (typeof name !== 'string') throw wrongType('a name', name);
    throw new Asn1Error('INVALID_VALUE', `expected one of ${[...numbers.keys()].join(', ')}; got ${quote(name)}`);
  };
  return { names, numberOf };
}

export function enumeratedLeaf(table: Readonly<Record<string, number>>): LeafNode {
  const { names, numberOf } = nameTable(table, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  return leaf(ENUMERATED, (sink, used, value, tag) => writeInteger(sink, used, numberOf(value), tag), {
    comparable: true,
    read(reader, start, end) {
      const number = readInteger(reader, start, end);
      const name = names.get(number);
      if (name === undefined) throw reader.error('UNREPRESENTABLE', `the ENUMERATED has no name for ${number}`);
      return name;
    },
  });
}

export function namedBitsLeaf(table: Readonly<Record<string, number>>): LeafNode {
  const { names, numberOf } = nameTable(table, 0, MAX_NAMED_BIT);
  return leaf(BIT_STRING, (sink, used, value, tag) => writeNamedBits(sink, used, value, tag, numberOf), {
    chunkTag: BIT_STRING,
    read: (reader, start, end) => readNamedBits(reader, start, end, names),
  });
}
