import { compareRanges } from '../core/bytes.js';
import { notCanonical, tooDeep, within } from '../core/error.js';
import { malformed } from '../core/framing.js';
import { DEFAULT_MAX_DEPTH } from '../core/limits.js';
import { tagName } from '../core/tag-name.js';
import { compareTags, END, OCTET_STRING } from '../core/tag.js';
import { readPrimitive } from '../reader/chunks.js';
import { type ReadContent, Reader } from '../reader/reader.js';
import { encodeDefault } from './fallback-encoder.js';
import {
  ANY_TAG,
  type ChoiceNode,
  type Field,
  type ListNode,
  type Node,
  perNode,
  type StructNode,
  tagsOf,
} from './node.js';
import { convert, isInherited, missingField, setOwn, type Struct } from './values.js';

// Decoders made of closures. They serve where code generation is off, and for CER and original bytes everywhere.

export type Decode = (reader: Reader) => unknown;
export type DecoderOf = (node: Node) => Decode;

export const fallbackDecoder: DecoderOf = /* @__PURE__ */ perNode((node) => buildDecoder(node, fallbackDecoder));

/** Builds the decoder of one node, on those that `decoderOf` gives for its children. */
export function buildDecoder(node: Node, decoderOf: DecoderOf): Decode {
  switch (node.kind) {
    case 'leaf': {
      const { tag, chunkTag, read, check } = node;
      return (reader) => {
        const start = reader.position;
        const value = readPrimitive(reader, tag, chunkTag, read);
        if (check) convert(check, value, start);
        return value;
      };
    }
    case 'sequence':
      return sequenceDecoder(node, decoderOf);
    case 'set':
      return setDecoder(node, decoderOf);
    case 'list':
      return listDecoder(node, decoderOf(node.inner));
    case 'choice':
      return choiceDecoder(node, decoderOf);
    case 'any':
      return (reader) => {
        const start = reader.position;
        reader.skip();
        return reader.view(start, reader.position);
      };
    case 'explicit': {
      const inner = decoderOf(node.inner);
      return (reader) => {
        const outer = reader.enter(node.tag);
        const value = inner(reader);
        reader.leave(outer);
        return value;
      };
    }
    case 'containing': {
      const read = containedReader(decoderOf(node.inner));
      return (reader) => readPrimitive(reader, node.tag, OCTET_STRING, read);
    }
    case 'map': {
      const inner = decoderOf(node.inner);
      return (reader) => {
        const start = reader.position;
        return convert(node.decode, inner(reader), start);
      };
    }
    case 'lazy': {
      let target: Decode | undefined;
      return (reader) => (target ??= decoderOf(node.resolve()))(reader);
    }
  }
}

function containedReader(inner: Decode): ReadContent {
  return (reader, start, end) => {
    if (--reader.depth < 0) throw tooDeep(reader.start);
    const { limit, indefinite } = reader;
    reader.position = start;
    reader.limit = end;
    reader.indefinite = false;
    const value = inner(reader);
    reader.finish();
    reader.limit = limit;
    reader.indefinite = indefinite;
    reader.depth++;
    return value;
  };
}

/** An absent field's value. It is decoded afresh, so that two results never share an object. */
export function defaultMaker(field: Field): () => unknown {
  let plain: unknown;
  return () => {
    if (plain !== undefined) return plain;
    const value = fallbackDecoder(field.node)(
      new Reader(encodeDefault(field, 'der').slice(), 'der', DEFAULT_MAX_DEPTH),
    );
    if (typeof value !== 'object') plain = value;
    return value;
  };
}

/** X.690 11.5 */
export function refuseDefault(reader: Reader, field: Field, start: number): void {
  if (!reader.canonical) return;
  const standard = encodeDefault(field, reader.rules);
  if (compareRanges(reader.bytes, start, reader.position, standard, 0, standard.length) === 0) {
    throw notCanonical('DEFAULT value written out', start);
  }
}

/** X.690 11.6: the item from `start` to here may not sort before the one from `previous` to `start`. */
export function refuseUnsorted(reader: Reader, previous: number, start: number): void {
  const { bytes, position } = reader;
  if (reader.canonical && compareRanges(bytes, previous, start, bytes, start, position) > 0) {
    throw notCanonical('SET OF out of order', start);
  }
}

/** Skips what a later version of the type added. A tag of the last optional fields is no addition, but misplaced. */
export function additionSkipper({ fields }: StructNode): (reader: Reader) => void {
  let first = fields.length;
  while (first > 0 && fields[first - 1].optional) first--;
  const known = fields.slice(first).flatMap((field) => tagsOf(field.node));
  return (reader) => {
    for (let tag; (tag = reader.peek()) !== END && !known.includes(tag);) reader.skip();
  };
}

export function noAlternative(reader: Reader, node: ChoiceNode): Error {
  return reader.unexpected(tagsOf(node).map(tagName).join(' or '));
}

interface FieldDecoder {
  readonly field: Field;
  readonly tags: readonly number[];
  /** Reads the field into `struct`. */
  read(reader: Reader, struct: Struct): void;
  /** Gives an absent field its default, if it has one. */
  fill(struct: Struct): void;
}

function fieldDecoder(field: Field, decoderOf: DecoderOf): FieldDecoder {
  const { name } = field;
  const decode = decoderOf(field.node);
  const makeDefault = field.default && defaultMaker(field);
  const inherited = isInherited(name);
  const store = (struct: Struct, value: unknown): unknown =>
    inherited ? setOwn(struct, name, value) : (struct[name] = value);
  return {
    field,
    tags: tagsOf(field.node),
    read(reader, struct) {
      const start = reader.position;
      try {
        store(struct, decode(reader));
        if (makeDefault) refuseDefault(reader, field, start);
      } catch (error) {
        throw within(error, name);
      }
      reader.record?.(struct, name, reader.view(start, reader.position));
    },
    fill: (struct) => makeDefault && store(struct, makeDefault()),
  };
}

/** Finds the field that a tag belongs to. */
function indexByTag(fields: readonly FieldDecoder[]): (tag: number) => FieldDecoder | undefined {
  const index = new Map(fields.flatMap((field) => field.tags.map((tag) => [tag, field])));
  return (tag) => (tag === END ? undefined : (index.get(tag) ?? index.get(ANY_TAG)));
}

function sequenceDecoder(node: StructNode, decoderOf: DecoderOf): Decode {
  const fields = node.fields.map((field) => fieldDecoder(field, decoderOf));
  const skipAdditions = node.extensible ? additionSkipper(node) : undefined;
  const isNext = ({ tags }: FieldDecoder, tag: number): boolean =>
    tags[0] === ANY_TAG ? tag !== END : tags.includes(tag);
  return (reader) => {
    const outer = reader.enter(node.tag);
    const struct: Struct = {};
    for (const each of fields) {
      if (!each.field.optional || isNext(each, reader.peek())) each.read(reader, struct);
      else each.fill(struct);
    }
    skipAdditions?.(reader);
    reader.leave(outer);
    return struct;
  };
}

function setDecoder(node: StructNode, decoderOf: DecoderOf): Decode {
  const fields = node.fields.map((field) => fieldDecoder(field, decoderOf));
  const fieldWith = indexByTag(fields);
  return (reader) => {
    const start = reader.position;
    const outer = reader.enter(node.tag);
    const struct: Struct = {};
    for (let previous = END, tag; (tag = reader.peek()) !== END;) {
      const each = fieldWith(tag);
      if (!each && !node.extensible) throw reader.unexpected('a field of the SET');
      if (each && Object.hasOwn(struct, each.field.name)) {
        throw within(malformed('the field is there twice', reader.position), each.field.name);
      }
      const rank = each && each.tags.length > 1 && reader.rules === 'cer' ? each.tags[0] : tag; // X.690 9.3, 10.3
      if (reader.canonical && compareTags(previous, rank) > 0) throw notCanonical('SET out of order', reader.position);
      previous = rank;
      if (each) each.read(reader, struct);
      else reader.skip();
    }
    reader.leave(outer);
    for (const each of fields) {
      if (Object.hasOwn(struct, each.field.name)) continue;
      if (!each.field.optional) throw within(missingField(start), each.field.name);
      each.fill(struct);
    }
    return struct;
  };
}

function listDecoder({ tag, sorted, check }: ListNode, decode: Decode): Decode {
  return (reader) => {
    const listStart = reader.position;
    const outer = reader.enter(tag);
    const items: unknown[] = [];
    for (let previous = reader.position, index = 0; reader.peek() !== END; index++) {
      const start = reader.position;
      try {
        items.push(decode(reader));
        if (sorted) refuseUnsorted(reader, previous, start);
      } catch (error) {
        throw within(error, index);
      }
      reader.record?.(items, index, reader.view(start, reader.position));
      previous = start;
    }
    reader.leave(outer);
    if (check) convert(check, items, listStart);
    return items;
  };
}

function choiceDecoder(node: ChoiceNode, decoderOf: DecoderOf): Decode {
  const fieldWith = indexByTag(node.fields.map((field) => fieldDecoder(field, decoderOf)));
  return (reader) => {
    const alternative = fieldWith(reader.peek());
    if (!alternative) throw noAlternative(reader, node);
    const struct: Struct = {};
    alternative.read(reader, struct);
    return struct;
  };
}
