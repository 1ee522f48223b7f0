import { prefixPath, redact } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import { MAX_MESSAGE_LENGTH } from '../../core/limits.js';
import type { Scope } from '../../core/scope.js';
import { Cursor } from '../../reader/cursor.js';
import type { LeafTraits } from '../bases/leaf.js';
import { decodersFor, LENIENT, UNMAPPED } from '../engine/engines.js';
import { bareTypeOf, invalidSchema, type Node } from '../node.js';
import { isEncoded, loadField, type Struct } from '../values.js';
import type { Field } from './field.js';

// The key of an open type is a field whose OID or integer picks the type (X.682 10.7). It may lie inside a field, as
// in 'header.id'.

/** What a key has to know of the bare types on its way. */
interface KeyPart {
  readonly traits?: LeafTraits;
  /** For a SEQUENCE, a SET or a CHOICE. */
  fieldNamed?(name: string): Field | undefined;
  /** For a CHOICE. */
  chosenIn?(value: Struct): string;
}

/** The ID of a key that is a CHOICE, with the names of the alternatives that led to it. */
export interface ChosenId {
  readonly alternatives: readonly string[];
  readonly id: unknown;
}

function chosenId(name: string, inner: unknown): ChosenId {
  if (typeof inner !== 'object') return { alternatives: [name], id: inner };
  const { alternatives, id } = inner as ChosenId;
  return { alternatives: [name, ...alternatives], id };
}

/** The ID at the end of `path` in a value. Undefined if it is absent, or of a type that the encoder will refuse. */
function identify(node: Node, value: unknown, path: readonly string[], mapped: boolean): unknown {
  if (isEncoded(value)) return identify(node, value.unmappedIn(node), path, false);
  const inner = node.unwrap?.();
  if (inner) return identify(inner, mapped && node.innerValue ? node.innerValue(value) : value, path, mapped);

  const part = node as KeyPart;
  if (part.traits) {
    const id = part.traits.identify?.(value as never);
    return typeof id === 'object' ? undefined : id;
  }
  if (typeof value !== 'object' || value === null) return undefined;
  const name = path[0] ?? part.chosenIn?.(value as Struct);
  const field = name === undefined ? undefined : part.fieldNamed?.(name);
  if (!field) return undefined;
  const id = identifyField(field, loadField(value as Struct, name), path.slice(1), mapped);
  return path.length > 0 ? id : chosenId(name, id);
}

function identifyField(field: Field, value: unknown, path: readonly string[], mapped: boolean): unknown {
  if (value !== undefined) return identify(field.node, value, path, mapped);
  return field.default && identify(field.node, field.default.decoded(false), path, false);
}

/** The field's name and the path inside it, for a key as `t.definedBy` was given it. */
export function splitKey(key: string, fields: readonly Field[]): [string, ...string[]] {
  return fields.some(({ name }) => name === key) ? [key] : (key.split('.') as [string, ...string[]]);
}

/** One key of a SEQUENCE or a SET. */
export class Key {
  readonly field: Field;
  /** The index of the field. */
  readonly index: number;
  private readonly path: readonly string[];
  private idOfAbsent: { id: unknown } | undefined = undefined;

  constructor(
    readonly name: string,
    fields: readonly Field[],
  ) {
    const [fieldName, ...path] = splitKey(name, fields);
    this.index = fields.findIndex((field) => field.name === fieldName);
    this.field = fields[this.index];
    this.path = path;
  }

  verify(): void {
    let part = bareTypeOf(this.field.node) as KeyPart;
    for (const name of this.path) {
      const field = part.fieldNamed?.(name);
      if (!field) throw invalidSchema(`the key ${quote(this.name)} leads to no field`);
      part = bareTypeOf(field.node) as KeyPart;
    }
    if (!part.traits?.identify && !part.chosenIn) {
      throw invalidSchema(`the key ${quote(this.name)} has to be an OID, an integer, or a CHOICE of them`);
    }
  }

  /** Adds the key to the scope that open types look in. `value` is that of its field. */
  bind(value: unknown, mapped: boolean, outer: Scope | undefined): Scope {
    const { field, path } = this;
    try {
      if (value !== undefined) return { key: this.name, id: identify(field.node, value, path, mapped), outer };
      this.idOfAbsent ??= { id: identifyField(field, undefined, path, false) };
      return { key: this.name, id: this.idOfAbsent.id, outer };
    } catch (error) {
      throw prefixPath(field.node.facts!.secret ? redact(error) : error, field.name);
    }
  }

  /** `bind`, for a field that was decoded to `value` from `start` on. That is -1 if it was absent. */
  bindDecoded(cursor: Cursor, value: unknown, start: number, mapped: boolean): void {
    if (start < 0) value = undefined;
    else if (mapped && this.field.node.facts!.mapped) value = this.readUnmapped(cursor, start);
    cursor.scope = this.bind(value, false, cursor.scope);
  }

  /** What a `.map` decodes to need not be what it encodes from, so the way back is through the bytes. */
  private readUnmapped(cursor: Cursor, start: number): unknown {
    const again = new Cursor(cursor.bytes, cursor.rules, cursor.depth, MAX_MESSAGE_LENGTH);
    again.position = start;
    again.limit = cursor.limit;
    again.scope = cursor.scope;
    again.cardTags = cursor.cardTags;
    return decodersFor(cursor.rules === 'lenient' ? LENIENT + UNMAPPED : UNMAPPED).of(this.field.node)(again);
  }
}
