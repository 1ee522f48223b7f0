import { finalError } from '../../core/draft-error.js';
import { MAX_MESSAGE_LENGTH, type Rules } from '../../core/limits.js';
import { native } from '../../core/native.js';
import { type Encode, grownCapacity, Sink } from '../../writer/sink.js';
import { allocateScratch, encodeAlone } from './scratch.js';
import { keepFromTransfer } from './sharing.js';

// Where encode() puts its bytes. A new ArrayBuffer costs several times the encoding of a small message, so messages
// are written one below the other into a shared slab.

const SLAB_SIZE = 65536;
/** Running out in mid-message takes generated code down a path that V8 then recompiles it for, once for each field. */
const MIN_ROOM = 4096;
const MAX_SLABS = 4;
/** How many times its written part a buffer may grow to in one step. */
const MAX_STRIDE = 16;
/** A larger buffer comes zeroed from the system, and its unused part takes no memory unless it is touched. */
const MAX_UNZEROED = 2 ** 22;

const slabs: (Sink | undefined)[] = [];
let nesting = 0;
/** The length of the last message that outgrew the slab. The next is likely to be much the same. */
let lastLargeLength = 0;

function allocate(needed: number, used: number, secret: boolean): Uint8Array {
  if (secret) return allocateScratch(needed, used);
  if (needed <= SLAB_SIZE / 2) {
    const slab = new Uint8Array(SLAB_SIZE);
    keepFromTransfer(slab.buffer);
    return slab;
  }
  const expected = Math.min(lastLargeLength + (lastLargeLength >> 4), MAX_STRIDE * used);
  const wanted = Math.min(Math.max(grownCapacity(needed, used), expected), MAX_MESSAGE_LENGTH);
  const size = wanted === SLAB_SIZE ? wanted + 1 : wanted; // a slab is known by its size
  if (!native || size > MAX_UNZEROED) return new Uint8Array(size);
  // Zeroing takes as long as the copy, so `finishElsewhere` zeroes only what the message leaves.
  return new Uint8Array(Buffer.allocUnsafeSlow(size).buffer, 0, size);
}

export function encodeShared(encode: Encode, value: unknown, rules: Rules, depth: number): Uint8Array<ArrayBuffer> {
  // A getter or a `.map` function may call `encode()` again, which then gets a slab of its own.
  let sink = slabs[nesting];
  if (nesting >= MAX_SLABS) return encodeAlone(encode, value, rules, depth);
  if (sink === undefined || sink.end < MIN_ROOM || sink.bytes.length === 0) {
    sink = new Sink(allocate(0, 0, false), MAX_MESSAGE_LENGTH, allocate);
    sink.shared = true;
    slabs[nesting] = sink;
  }
  sink.rules = rules;
  nesting++;
  try {
    const length = encode(sink, 0, value, depth);
    if (sink.outgrown !== undefined) return finishElsewhere(sink, length);
    sink.end -= length;
    return new Uint8Array(sink.buffer as ArrayBuffer, sink.end, length);
  } catch (error) {
    sink.scope = undefined;
    if (sink.outgrown !== undefined) returnToSlab(sink);
    throw finalError(error);
  } finally {
    nesting--;
  }
}

/** The result of a message that moved: to a new slab, or to a buffer of its own because it is large or secret. */
function finishElsewhere(sink: Sink, length: number): Uint8Array<ArrayBuffer> {
  const bytes = sink.bytes as Uint8Array<ArrayBuffer>;
  const start = sink.end - length;
  if (bytes.length === SLAB_SIZE && !sink.secret) {
    sink.outgrown = undefined;
    sink.end = start;
    return bytes.subarray(start);
  }
  lastLargeLength = length;
  const keepsBuffer = !sink.secret && start <= length;
  if (keepsBuffer && bytes.length <= MAX_UNZEROED) bytes.fill(0, 0, start);
  const result = keepsBuffer ? bytes.subarray(start) : bytes.slice(start);
  returnToSlab(sink);
  return result;
}

function returnToSlab(sink: Sink): void {
  const remainder = sink.outgrown![0];
  if (sink.secret) {
    sink.bytes.fill(0);
    sink.wipeOutgrown();
  }
  sink.secret = false;
  sink.outgrown = undefined;
  // User code may have detached the slab in the meantime.
  sink.adopt(remainder.length > 0 ? remainder : new Uint8Array(0));
}
