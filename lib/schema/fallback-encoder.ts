import { compareRanges } from '../core/bytes.js';
import { tooDeep, within } from '../core/error.js';
import { DEFAULT_MAX_DEPTH, type Rules } from '../core/limits.js';
import { compareTags, CONSTRUCTED, OCTET_STRING } from '../core/tag.js';
import { splitIntoChunks } from '../writer/chunks.js';
import { writeEndOfContents, writeHeader, writeIndefiniteHeader } from '../writer/header.js';
import { copyBytes, writeAny } from '../writer/octets.js';
import type { Sink } from '../writer/sink.js';
import { byEncoding, byTag, sortValues } from '../writer/sort.js';
import type { Encode } from '../writer/writer.js';
import { isEncoded } from './encoded.js';
import {
  type ChoiceNode,
  type Field,
  type LeafNode,
  type ListNode,
  type Node,
  perNode,
  type StructNode,
  tagsOf,
} from './node.js';
import { encodeAlone } from './output.js';
import {
  checkList,
  checkStruct,
  chosenName,
  convert,
  getOwn,
  invalidChoice,
  isInherited,
  missingField,
} from './values.js';

// Encoders made of closures. They serve where code generation is off, and CER everywhere.

export type EncoderOf = (node: Node) => Encode;

export const fallbackEncoder: EncoderOf = /* @__PURE__ */ perNode((node) => buildEncoder(node, fallbackEncoder));

/** Builds the encoder of one node, on those that `encoderOf` gives for its children. */
export function buildEncoder(node: Node, encoderOf: EncoderOf): Encode {
  switch (node.kind) {
    case 'leaf':
      return leafEncoder(node);
    case 'sequence':
    case 'set':
      return structEncoder(node, encoderOf);
    case 'list':
      return listEncoder(node, encoderOf(node.inner));
    case 'choice':
      return choiceEncoder(node, encoderOf);
    case 'any':
      return takingEncoded(writeAny);
    case 'explicit': {
      const inner = encoderOf(node.inner);
      return takingEncoded((sink, used, value, depth) => {
        const mark = open(sink, used, depth);
        return close(sink, inner(sink, mark, value, depth - 1), mark, node.tag);
      });
    }
    case 'containing': {
      const inner = encoderOf(node.inner);
      return takingEncoded((sink, mark, value, depth) => {
        if (depth <= 0) throw tooDeep();
        const content = inner(sink, mark, value, depth - 1);
        const used = writeHeader(sink, content, node.tag, content - mark);
        return sink.rules === 'cer' ? splitIntoChunks(sink, used, mark, OCTET_STRING) : used;
      });
    }
    case 'map': {
      const inner = encoderOf(node.inner);
      return takingEncoded((sink, used, value, depth) => inner(sink, used, convert(node.encode, value), depth));
    }
    case 'lazy': {
      let target: Encode | undefined;
      return (sink, used, value, depth) => (target ??= encoderOf(node.resolve()))(sink, used, value, depth);
    }
  }
}

function takingEncoded(encode: Encode): Encode {
  return (sink, used, value, depth) =>
    isEncoded(value) ? value.writeRedderEncoding(sink, used, encode, depth) : encode(sink, used, value, depth);
}

/** Starts a constructed value, and returns the mark that its length is measured from. */
function open(sink: Sink, used: number, depth: number): number {
  if (depth <= 0) throw tooDeep();
  return sink.rules === 'cer' ? writeEndOfContents(sink, used) : used;
}

function close(sink: Sink, used: number, mark: number, tag: number): number {
  return sink.rules === 'cer'
    ? writeIndefiniteHeader(sink, used, tag)
    : writeHeader(sink, used, tag + CONSTRUCTED, used - mark);
}

function leafEncoder({ write, tag, check, chunkTag }: LeafNode): Encode {
  return function encode(sink, mark, value, depth) {
    if (isEncoded(value)) return value.writeRedderEncoding(sink, mark, encode, depth);
    const used = write(sink, mark, value, tag);
    check?.(value);
    return chunkTag && sink.rules === 'cer' ? splitIntoChunks(sink, used, mark, chunkTag) : used;
  };
}

/** The fields in the order of the encoding. A SET goes by each field's smallest tag (X.690 9.3). */
export function orderedFields(node: StructNode): readonly Field[] {
  if (node.kind === 'sequence') return node.fields;
  return [...node.fields].sort((a, b) => compareTags(tagsOf(a.node)[0], tagsOf(b.node)[0]));
}

/** In DER, an untagged CHOICE takes its place in a SET by the tag that it has this time (X.690 10.3). */
export function sortsEachTime(node: StructNode): boolean {
  return node.kind === 'set' && node.fields.some((field) => tagsOf(field.node).length > 1);
}

export function encodeDefault(field: Field, rules: Rules): Uint8Array {
  const { value, encoded } = field.default!;
  return (encoded[rules] ??= encodeAlone(fallbackEncoder(field.node), value, rules, DEFAULT_MAX_DEPTH));
}

function withoutExplicitTags(node: Node): Node {
  while (node.kind === 'explicit' || node.kind === 'lazy') node = node.kind === 'lazy' ? node.resolve() : node.inner;
  return node;
}

/** Whether `===` tells a field's default from any other value that is not an object. */
export function hasPlainDefault(field: Field): boolean {
  const node = withoutExplicitTags(field.node);
  return node.kind === 'leaf' && node.comparable === true && !isEncoded(field.default!.value);
}

/** Leaves out a value that equals the field's default (X.690 11.5). */
export function unlessDefault(field: Field, encode: Encode): Encode {
  const plain = hasPlainDefault(field);
  const declared = field.default!.value;
  const count = withoutExplicitTags(field.node).kind === 'list' && Array.isArray(declared) ? declared.length : Infinity;
  return (sink, used, value, depth) => {
    if (plain && !isEncoded(value)) return value === declared ? used : encode(sink, used, value, depth);
    if (Array.isArray(value) && value.length > count) return encode(sink, used, value, depth);
    // Encoded aside, because the buffer need not have room for what is then left out.
    const bytes = encodeAlone(encode, value, sink.rules, depth);
    const standard = encodeDefault(field, sink.rules);
    if (compareRanges(bytes, 0, bytes.length, standard, 0, standard.length)) used = copyBytes(sink, used, bytes);
    bytes.fill(0); // it may hold key material
    return used;
  };
}

function structEncoder(node: StructNode, encoderOf: EncoderOf): Encode {
  const fields = orderedFields(node).map((field) => ({
    name: field.name,
    optional: field.optional,
    inherited: isInherited(field.name),
    write: field.default ? unlessDefault(field, encoderOf(field.node)) : encoderOf(field.node),
  }));
  const sorts = sortsEachTime(node);
  const { tag } = node;
  return function encode(sink, used, value, depth) {
    if (isEncoded(value)) return value.writeRedderEncoding(sink, used, encode, depth);
    checkStruct(value);
    const mark = (used = open(sink, used, depth));
    let index = fields.length;
    try {
      while (index-- > 0) {
        const { name, optional, inherited, write } = fields[index];
        const item = inherited ? getOwn(value, name) : value[name];
        if (item !== undefined) used = write(sink, used, item, depth - 1);
        else if (!optional) throw missingField();
      }
    } catch (error) {
      throw within(error, fields[index].name);
    }
    if (sorts && sink.rules !== 'cer') sortValues(sink, used, mark, byTag);
    return close(sink, used, mark, tag);
  };
}

function listEncoder({ tag, sorted, check }: ListNode, write: Encode): Encode {
  return function encode(sink, used, value, depth) {
    if (!Array.isArray(value) && isEncoded(value)) return value.writeRedderEncoding(sink, used, encode, depth);
    checkList(value);
    check?.(value);
    const mark = (used = open(sink, used, depth));
    const count = value.length;
    let index = count;
    try {
      while (index-- > 0) used = write(sink, used, value[index], depth - 1);
    } catch (error) {
      throw within(error, index);
    }
    if (sorted && count > 1 && sink.rules !== 'ber') sortValues(sink, used, mark, byEncoding);
    return close(sink, used, mark, tag);
  };
}

function choiceEncoder(node: ChoiceNode, encoderOf: EncoderOf): Encode {
  const alternatives = new Map(node.fields.map((field) => [field.name, encoderOf(field.node)]));
  return function encode(sink, used, value, depth) {
    if (isEncoded(value)) return value.writeRedderEncoding(sink, used, encode, depth);
    checkStruct(value);
    const chosen = chosenName(value);
    const write = alternatives.get(chosen);
    if (write === undefined) throw invalidChoice(node, value);
    try {
      return write(sink, used, value[chosen], depth);
    } catch (error) {
      throw within(error, chosen);
    }
  };
}
