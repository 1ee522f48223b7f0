import { header, parseHeader } from '../../core/framing.js';
import { OID, RELATIVE_OID } from '../../core/tag.js';
import { oidReader, readRelativeOid } from '../../reader/oid.js';
import { writeOid, writeRelativeOid } from '../../writer/oid.js';
import type { Sink } from '../../writer/sink.js';
import { constant, js } from '../codegen/code.js';
import { Leaf, type Shortcut } from '../bases/leaf.js';

/** An OID's content in three words, which end with it. */
interface Ready {
  readonly text: string;
  readonly length: number;
  readonly words: Int32Array;
}

const READY_LENGTH = 12;
const SLOTS = 16;
/** A field stops looking after this many more misses than hits. */
const PATIENCE = 256;
/** A slot that is taken goes to another OID on one miss in this many. */
const REPLACE_EVERY = 64;

/** Most fields see the same few OIDs again and again. Each has one of 16 slots, by its length and its last digit. */
class Memo {
  readonly slots = Array.from({ length: SLOTS }, (): Ready | undefined => undefined);
  credit = PATIENCE;
  private misses = 0;

  write(sink: Sink, used: number, text: string, tag: number, slot: number): number {
    const after = writeOid(sink, used, text, tag);
    const end = sink.end - used;
    this.credit--;
    parseHeader(sink.bytes, sink.end - after, end);
    const { length } = header;
    this.misses = (this.misses + 1) % REPLACE_EVERY;
    if (length <= READY_LENGTH && (this.slots[slot] === undefined || this.misses === 0)) {
      const padded = new Uint8Array(READY_LENGTH);
      padded.set(sink.bytes.subarray(end - length, end), READY_LENGTH - length);
      const words = Int32Array.from([0, 4, 8], (at) => new DataView(padded.buffer).getInt32(at, true));
      this.slots[slot] = { text, length, words };
    }
    return after;
  }
}

const shortcut: Shortcut = (fn, value, tag) => {
  const memo = constant('memo', new Memo());
  return js`if (${memo}.credit > 0 && typeof ${value} === "string" && ${value}.length > 0 && at >= ${READY_LENGTH + 4}) {
    length = ${value}.length;
    const slot = ${value}.charCodeAt(length - 1) + 5 * length & ${SLOTS - 1};
    const ready = ${memo}.slots[slot];
    if (ready !== undefined && ready.text === ${value}) {
      if (${memo}.credit < ${PATIENCE}) ${memo}.credit++;
      view.setInt32(at - 12, ready.words[0], true);
      view.setInt32(at - 8, ready.words[1], true);
      view.setInt32(at - 4, ready.words[2], true);
      length = ready.length;
      ${fn.shortHeader(tag)}
    } else {
      ${fn.write(js`${memo}.write(sink, used, ${value}, ${tag}, slot)`)}
    }
    break leaf;
  }`;
};

const itself = (oid: string): string => oid;

export const oidNode = (): Leaf =>
  new Leaf(OID, { write: writeOid, shortcut, read: oidReader(), comparable: true, identify: itself });

export const relativeOidNode = (): Leaf =>
  new Leaf(RELATIVE_OID, { write: writeRelativeOid, read: readRelativeOid, comparable: true, identify: itself });
