import { prefixPath } from '../../core/draft-error.js';
import type { Cursor } from '../../reader/cursor.js';
import { Aside } from '../engine/aside.js';
import { bareTypeOf, type NodeDecoders } from '../node.js';
import { recordSources } from '../sources.js';
import { loadField, missingField, storeField, type Struct } from '../values.js';
import { type Field, fieldReader, isOmissible, type ReadField } from './field.js';
import type { Key } from './keys.js';
import type { StructNode } from './struct.js';

/** Holds the place of a field that has an open type in it, and whose key has not come yet. */
const POSTPONED = {};

/** The DER of a field that is an empty list, if it is a list and may be empty. */
export function emptyListOf({ node }: Field): Uint8Array | undefined {
  if (!(bareTypeOf(node) as { isList?: boolean }).isList) return undefined;
  try {
    return new Aside(node).encode([], false);
  } catch {
    return undefined;
  }
}

/** Gives the value of a required field that did not come: an empty list under lenient rules, and else an error. */
export function absentReader(field: Field, decoders: NodeDecoders): (cursor: Cursor, offset: number) => unknown {
  let empty: Uint8Array | false | undefined;
  return (cursor, offset) => {
    empty ??= decoders.lenient && (emptyListOf(field) ?? false);
    if (!empty) throw prefixPath(missingField(offset), field.name);
    cursor.slip('MISSING_FIELD', 'a required list is absent', offset, field.name);
    try {
      return new Aside(field.node).decode(empty, decoders.mapped);
    } catch (error) {
      throw prefixPath(error, field.name);
    }
  };
}

/** What the reader knows of one field. */
interface Entry {
  readonly name: string;
  readonly read: ReadField;
  readonly keys: readonly Key[];
  /** For a field that a value may lack, the heap that it takes; the others are counted together. Else -1. */
  readonly words: number;
  readonly makeDefault: ((cursor: Cursor) => unknown) | undefined;
  readonly readAbsent: ((cursor: Cursor, offset: number) => unknown) | undefined;
}

/**
 * The steps of the closures that decode a SEQUENCE or a SET, each of which has its own order for them. `bounds` has a
 * start and an end for each field, and the start of one that has not come is -1.
 */
export class StructReader {
  private readonly entries: readonly Entry[];
  private readonly names: readonly string[];
  /** The indexes of the fields that have open types in them. */
  private readonly open: readonly number[];
  /** Whether `read` and `finish` need bounds. */
  readonly needsBounds: boolean;

  constructor(
    node: StructNode,
    private readonly decoders: NodeDecoders,
  ) {
    this.entries = node.fields.map((field) => ({
      name: field.name,
      read: fieldReader(field, decoders),
      keys: node.keysOf(field),
      words: isOmissible(field) ? field.node.leastWords() : -1,
      makeDefault: field.default?.maker(decoders.mapped),
      readAbsent: field.optional ? undefined : absentReader(field, decoders),
    }));
    this.names = node.fields.map(({ name }) => name);
    this.open = [...this.entries.keys()].filter((index) => this.entries[index].keys.length > 0);
    this.needsBounds = decoders.sources || this.open.length > 0;
  }

  /** The bounds before any field has come. */
  begin(): number[] {
    return Array<number>(2 * this.entries.length).fill(-1);
  }

  /** Reads a field. Keys before the index `settled` that have not come will not. */
  read(cursor: Cursor, struct: Struct, bounds: number[] | undefined, index: number, settled: number): void {
    const entry = this.entries[index];
    const start = cursor.position;
    if (entry.keys.length === 0) entry.read(cursor, struct);
    else if (hasItsKeys(entry, bounds!, settled)) this.readOpen(cursor, struct, bounds!, entry);
    else postpone(cursor, struct, entry);
    if (entry.words >= 0) {
      cursor.items--;
      cursor.words += entry.words;
    }
    if (bounds === undefined) return;
    bounds[2 * index] = start;
    bounds[2 * index + 1] = cursor.position;
  }

  /** Gives an absent field its default, if it has one. */
  fill(cursor: Cursor, struct: Struct, index: number): void {
    const { name, makeDefault } = this.entries[index];
    if (makeDefault) storeField(struct, name, makeDefault(cursor));
  }

  /** Deals with each field that did not come, where the order is free. */
  fillAbsent(cursor: Cursor, struct: Struct, bounds: number[], offset: number): void {
    for (let index = 0; index < this.entries.length; index++) {
      if (bounds[2 * index] >= 0) continue;
      const { name, readAbsent } = this.entries[index];
      if (readAbsent) storeField(struct, name, readAbsent(cursor, offset));
      else this.fill(cursor, struct, index);
    }
  }

  /** Reads the fields that had to wait for their keys. */
  readPostponed(cursor: Cursor, struct: Struct, bounds: number[] | undefined): void {
    const end = cursor.position;
    for (let at = 0; at < this.open.length; at++) {
      const index = this.open[at];
      if (loadField(struct, this.names[index]) !== POSTPONED) continue;
      cursor.position = bounds![2 * index];
      this.readOpen(cursor, struct, bounds!, this.entries[index]);
    }
    cursor.position = end;
  }

  record(cursor: Cursor, struct: Struct, bounds: number[] | undefined): void {
    if (this.decoders.sources) recordSources(cursor, struct, this.names, bounds!);
  }

  private readOpen(cursor: Cursor, struct: Struct, bounds: number[], entry: Entry): void {
    const { scope } = cursor;
    for (const key of entry.keys) {
      key.bindDecoded(cursor, loadField(struct, key.field.name), bounds[2 * key.index], this.decoders.mapped);
    }
    entry.read(cursor, struct);
    cursor.scope = scope;
  }
}

function hasItsKeys({ keys }: Entry, bounds: readonly number[], settled: number): boolean {
  return keys.every(({ index }) => index < settled || bounds[2 * index] >= 0);
}

function postpone(cursor: Cursor, struct: Struct, { name }: Entry): void {
  try {
    cursor.skipUnchecked();
  } catch (error) {
    throw prefixPath(error, name);
  }
  storeField(struct, name, POSTPONED);
}
