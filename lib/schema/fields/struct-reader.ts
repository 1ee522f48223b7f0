import { within } from '../../core/error.js';
import { DEFAULT_MAX_DEPTH } from '../../core/limits.js';
import { readAny } from '../../reader/bits.js';
import { Cursor } from '../../reader/cursor.js';
import { decodersFor, encodersFor, UNMAPPED } from '../engine/engines.js';
import { type Decoders, layersOf } from '../node.js';
import { encodeAlone } from '../output/scratch.js';
import { recordSources } from '../sources.js';
import { missingField, type Struct } from '../values.js';
import { type Field, fieldReader, isOmissible, type ReadField, storeField, UNKNOWN } from './field.js';
import { bindKey, loadField, type StructNode } from './struct.js';

/** The DER of a field that is an empty list, if it is a list and may be empty. */
export function emptyListOf({ node }: Field): Uint8Array | undefined {
  if (!layersOf(node).at(-1)!.kind.endsWith('Of')) return undefined;
  try {
    return encodeAlone(encodersFor(UNMAPPED).of(node), [], 'der', DEFAULT_MAX_DEPTH);
  } catch {
    return undefined;
  }
}

/** Steps over a field that a later version added. */
export function readAddition(node: StructNode, cursor: Cursor, struct: Struct): void {
  if (!node.additions) return cursor.skip();
  ((struct[UNKNOWN] ??= []) as Uint8Array[]).push(readAny(cursor));
  cursor.count(1);
}

/** The steps of the closures that decode a SEQUENCE or a SET, each of which has its own order for them. */
export class StructReader {
  private readonly fields: readonly Field[];
  private readonly names: readonly string[];
  private readonly omissible: readonly boolean[];
  private readonly steadyFields: number;
  private readonly readers: readonly ReadField[];
  private readonly defaults: readonly (((cursor: Cursor) => unknown) | undefined)[];
  private readonly keys: readonly (readonly Field[])[];
  /** The fields that are read last, because an open type in them may have a key that comes later. */
  private readonly postponed: readonly number[];
  /** Whether `begin` gives an array. */
  readonly keepsBounds: boolean;

  constructor(
    node: StructNode,
    private readonly decoders: Decoders,
    /** Whether the fields come as they are declared, each after its keys. */
    private readonly inOrder: boolean,
  ) {
    const { fields } = node;
    this.fields = fields;
    this.names = fields.map(({ name }) => name);
    this.omissible = fields.map(isOmissible);
    this.steadyFields = node.steadyFields();
    this.readers = fields.map((field) => fieldReader(field, decoders));
    this.defaults = fields.map((field) => field.default?.maker(decoders.mapped));
    this.keys = fields.map((field) => node.keysOf(field));
    this.postponed = inOrder ? [] : [...fields.keys()].filter((index) => this.keys[index].length > 0);
    this.keepsBounds = decoders.sources || !inOrder;
  }

  /** A start and an end for each field, all absent. */
  begin(): number[] | undefined {
    return this.keepsBounds ? Array<number>(2 * this.fields.length).fill(-1) : undefined;
  }

  read(cursor: Cursor, struct: Struct, bounds: number[] | undefined, index: number): void {
    const start = cursor.position;
    if (this.keys[index].length === 0) this.readers[index](cursor, struct);
    else if (this.inOrder) this.readOpen(cursor, struct, index);
    else this.postpone(cursor, struct, index);
    if (this.omissible[index]) cursor.items--;
    if (!bounds) return;
    bounds[2 * index] = start;
    bounds[2 * index + 1] = cursor.position;
  }

  /** Gives an absent field its default, if it has one. */
  fill(cursor: Cursor, struct: Struct, index: number): void {
    const makeDefault = this.defaults[index];
    if (!makeDefault) return;
    storeField(struct, this.names[index], makeDefault(cursor));
  }

  /** Deals with each field that did not come, where the order is free. */
  fillAbsent(cursor: Cursor, struct: Struct, bounds: number[], offset: number): void {
    this.fields.forEach((field, index) => {
      if (bounds[2 * index] >= 0) return;
      if (field.optional) return this.fill(cursor, struct, index);
      const empty = this.decoders.lenient && emptyListOf(field);
      if (!empty) throw within(missingField(offset), field.name);
      cursor.slip('MISSING_FIELD', 'a required list is absent', offset, field.name);
      const decode = decodersFor(this.decoders.mapped ? 0 : UNMAPPED).of(field.node);
      storeField(struct, field.name, decode(new Cursor(empty, 'der', DEFAULT_MAX_DEPTH)));
    });
  }

  /** Comes before the cursor leaves the value. */
  finish(cursor: Cursor, struct: Struct, bounds: number[] | undefined): void {
    if (this.postponed.length > 0) {
      const end = cursor.position;
      for (const index of this.postponed) {
        cursor.position = bounds![2 * index];
        if (cursor.position >= 0) this.readOpen(cursor, struct, index);
      }
      cursor.position = end;
    }
    cursor.count(this.steadyFields);
    if (this.decoders.sources) recordSources(cursor, struct, this.names, bounds!);
  }

  private postpone(cursor: Cursor, struct: Struct, index: number): void {
    try {
      cursor.skip();
    } catch (error) {
      throw within(error, this.names[index]);
    }
    storeField(struct, this.names[index], undefined); // keeps its place among the keys
  }

  private readOpen(cursor: Cursor, struct: Struct, index: number): void {
    const { scope } = cursor;
    for (const key of this.keys[index])
      cursor.scope = bindKey(key, loadField(struct, key.name), this.decoders.mapped, cursor.scope);
    this.readers[index](cursor, struct);
    cursor.scope = scope;
  }
}
