import { digits } from '../../support/naive-contents.js';
import {
  containedContents,
  definite,
  fragmentsOf,
  identifier,
  indefinite,
  isBits,
  isString,
} from '../../support/naive-encoder.js';

// Other encodings of the naive encoder's tree: the liberties of BER, and the slips that lenient rules take.

const INTEGER_KINDS = ['integer', 'bigint', 'unsigned', 'enumerated'];

function withSomeLength(random, tag, constructed, contents) {
  if (constructed && random.oneIn(3)) return indefinite(tag, contents);
  if (!random.oneIn(5)) return definite(tag, constructed, contents);
  // Windows always writes four octets, for which generated code has a path of its own.
  const needed = digits(contents.length, 256n);
  const padding = random.oneIn(3) ? 4 - needed.length : random.below(5);
  const length = [...Array(padding).fill(0), ...needed];
  return Buffer.concat([Buffer.of(...identifier(tag, constructed), 0x80 + length.length, ...length), contents]);
}

function someContents({ random, onSlip }, { kind, contents }) {
  if (onSlip && kind === 'oid' && contents.equals(Buffer.of(0))) {
    onSlip();
    return Buffer.of();
  }
  if (!random.oneIn(3)) return contents;
  if (kind === 'boolean' && contents[0] !== 0) return Buffer.of(1 + random.below(255));
  if (kind === 'namedBits') return Buffer.of(0, ...contents.subarray(1), 0);
  if (onSlip && INTEGER_KINDS.includes(kind)) {
    onSlip();
    return Buffer.of(contents[0] >= 0x80 ? 0xff : 0, ...contents);
  }
  return contents;
}

/** Some encoding that BER allows. With `onSlip` in the context it may also have slips, each of which is told. */
export function someEncoding(context, node) {
  const { random } = context;
  const join = (nodes) => Buffer.concat(nodes.map((each) => someEncoding(context, each)));
  if (node.encoded) return node.encoded;
  if (node.children) {
    const written = node.children.filter((child) => !child.isDefault || random.oneIn(2));
    // Only a definite length tells where `t.rest()` ends.
    if (node.children.at(-1)?.kind === 'rest') return definite(node.tag, true, join(written));
    const hasOrder = node.kind !== 'set' && node.kind !== 'setOf';
    return withSomeLength(random, node.tag, true, join(hasOrder ? written : random.shuffle(written)));
  }
  const contents = node.contained
    ? containedContents(node.kind, someEncoding(context, node.contained))
    : someContents(context, node);
  if (!isString(node.kind) || node.hasOneForm || !random.oneIn(4))
    return withSomeLength(random, node.tag, false, contents);
  const size = Math.ceil(contents.length / (1 + random.below(3))) + (isBits(node.kind) ? 2 : 1);
  return withSomeLength(random, node.tag, true, join(fragmentsOf(node.kind, contents, size)));
}

const TELLING_BYTES = [0, 1, 2, 4, 0x1f, 0x24, 0x30, 0x31, 0x7f, 0x80, 0x81, 0xa0, 0xa1, 0xff];

/** The bytes with one of them changed, mostly near the start, where the headers are. */
export function withByteChanged(random, bytes) {
  const changed = new Uint8Array(bytes);
  const position = random.below(random.oneIn(4) ? bytes.length : Math.min(bytes.length, 24));
  changed[position] = random.either(
    () => random.pick(TELLING_BYTES),
    () => changed[position] ^ (1 << random.below(8)),
    () => changed[position] + 1,
  );
  return changed;
}

/** The tree with one part dropped, repeated, moved or given another tag. Its lengths stay right. */
export function withPartChanged(random, node) {
  if (node.contained) return { ...node, contained: withPartChanged(random, node.contained) };
  if (!node.children) return node;
  const children = [...node.children];
  const index = random.below(children.length || 1);
  const child = children[index];
  const stranger = { kind: 'null', tag: { tagClass: 'context', number: random.below(10) }, contents: Buffer.of(1) };
  const tagged = children.filter(({ tag }) => tag?.number !== undefined);
  const insert = (part) => children.splice(random.below(children.length + 1), 0, part);
  if (child === undefined) insert(stranger);
  else {
    random.either(
      () => children.splice(index, 1, withPartChanged(random, child)),
      () => children.splice(index, 1, withPartChanged(random, child)),
      () => children.splice(index, 1),
      () => children.splice(index, 1, { ...child, tag: random.pick([stranger, ...tagged]).tag, isDefault: false }),
      () => insert(...children.splice(index, 1)),
      () => insert(child),
      () => insert(stranger),
    );
  }
  return { ...node, children };
}

/** The bytes in pieces, cut at random places. Some pieces are empty. */
export function cutUp(random, bytes) {
  const longest = bytes.length > 500 ? bytes.length : random.pick([1, 3, 20, 1000]);
  const pieces = [];
  for (let start = 0; start < bytes.length;) {
    const end = start + random.below(1 + (random.oneIn(2) ? longest : Math.min(longest, 4)));
    pieces.push(new Uint8Array(bytes.subarray(start, end)));
    start = end;
  }
  return pieces;
}
