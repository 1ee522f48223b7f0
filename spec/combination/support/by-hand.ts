import { Tag } from '../../../lib/index.js';
import { isBits } from '../../support/naive-encoder.js';
import { demandEqual, hex } from './law.js';
import { plainInput } from './inputs.js';
import { ISO_KINDS } from './leaves.js';
import { textOf } from './outputs.js';

// Walks the naive encoder's tree with the methods of the Writer and the Reader, with no schema.

const tagOf = ({ tag }) => Tag[tag.tagClass](tag.number);
const writtenChildren = (node) => node.children.filter((child) => !child.isDefault);
/** Only by its own tag do those methods know that a string starts with a count of unused bits. */
const hasBitsUnderOtherTag = (node) => node.contained && isBits(node.kind) && tagOf(node) !== Tag.bitString;

/** The leaf as those methods have it: they know no names, and no options. */
function bareLeaf({ kind, type, value, contents }) {
  if (type.options?.orBytes || ISO_KINDS.includes(kind)) return { kind: 'octetString', value: contents };
  if (type.options?.minBits)
    return { kind: 'bitString', value: { bytes: contents.subarray(1), unusedBits: contents[0] } };
  const numberOf = (name) => type.names[name] ?? name;
  if (kind === 'enumerated') return { kind, value: numberOf(value) };
  if (kind === 'namedBits') return { kind, value: value.map(numberOf) };
  return { kind, value: type.options?.encoding ? contents.toString('latin1') : value };
}

export function writeByHand(random, writer, node) {
  if (node.encoded) return writer[random.pick(['any', 'raw', 'reference'])](node.encoded);
  if (node.kind === 'null') return writer.null(tagOf(node));
  if (node.contents) {
    const leaf = bareLeaf(node);
    return writer[leaf.kind](plainInput(leaf, leaf.value), tagOf(node));
  }
  const isSorted = node.kind === 'set' || node.kind === 'setOf';
  const children = node.contained ? [node.contained] : writtenChildren(node);
  writer.open();
  for (const child of isSorted ? random.shuffle(children) : children.reverse()) writeByHand(random, writer, child);
  if (hasBitsUnderOtherTag(node)) writer.raw(Uint8Array.of(0));
  if (node.contained) writer.close(tagOf(node), 'containing');
  else writer.close(tagOf(node), isSorted ? node.kind : 'unsorted');
}

export function readByHand(random, reader, node) {
  demandEqual(reader.peek(), tagOf(node), 'peek() gives the next tag');
  if (random.oneIn(8) || hasBitsUnderOtherTag(node)) return reader.skip();
  if (node.encoded) return demandEqual(hex(reader.any()), hex(node.encoded), 'any() gives the encoding');
  if (node.contents) {
    const leaf = bareLeaf(node);
    const read = reader[leaf.kind](tagOf(node));
    return demandEqual(textOf(leaf, read), textOf(leaf, leaf.value), `the Reader gives the value of a ${leaf.kind}`);
  }
  reader.open(tagOf(node), node.contained ? 'containing' : 'constructed');
  for (const child of node.contained ? [node.contained] : writtenChildren(node)) readByHand(random, reader, child);
  demandEqual(reader.peek(), undefined, 'peek() gives nothing at the end');
  reader.close();
}
