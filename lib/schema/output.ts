import { explainOverflow } from '../core/framing.js';
import { MAX_MESSAGE_LENGTH, type Rules } from '../core/limits.js';
import { grownCapacity, Sink } from '../writer/sink.js';
import type { Encode } from '../writer/writer.js';

// Where encode() puts its bytes. A new ArrayBuffer costs several times the encoding of a small message, so messages
// are written one below the other into a shared slab.

const SLAB_SIZE = 65536;
/** Running out in mid-message takes generated code down a path that V8 then recompiles it for, once for each field. */
const MIN_ROOM = 4096;
const MAX_SLABS = 4;
const SCRATCH_SIZE = 4096;
/** How many times its written part a buffer may grow to in one step. */
const MAX_STRIDE = 16;

let markAsUntransferable: ((buffer: ArrayBuffer) => void) | null | undefined;
const slabs: (Sink | undefined)[] = [];
let nesting = 0;
/** The length of the last message that outgrew the slab. The next is likely to be much the same. */
let lastLargeLength = 0;
const idleScratches: Sink[] = [];

function allocate(needed: number, used: number): Uint8Array<ArrayBuffer> {
  const expected = Math.min(lastLargeLength + (lastLargeLength >> 4), MAX_STRIDE * used);
  return new Uint8Array(Math.min(Math.max(grownCapacity(needed, used), expected), MAX_MESSAGE_LENGTH));
}

function allocateSlab(needed: number, used: number): Uint8Array {
  const bytes = needed > SLAB_SIZE / 2 ? allocate(needed, used) : new Uint8Array(SLAB_SIZE);
  // Any buffer of this size may go on as a slab.
  if (bytes.length === SLAB_SIZE) markAsUntransferable!(bytes.buffer);
  return bytes;
}

/** Whether results may share a buffer, which they do only where a transfer of one cannot detach the others. */
export function canShare(): boolean {
  if (markAsUntransferable === undefined) {
    const { process } = globalThis as { process?: { getBuiltinModule?(id: string): unknown } };
    const threads = process?.getBuiltinModule?.('worker_threads') as
      { markAsUntransferable?: (buffer: ArrayBuffer) => void } | undefined;
    markAsUntransferable = threads?.markAsUntransferable ?? null;
  }
  return markAsUntransferable !== null;
}

export function encodeShared(encode: Encode, value: unknown, rules: Rules, depth: number): Uint8Array<ArrayBuffer> {
  // A getter or a `.map` function may call `encode()` again, which then gets a slab of its own.
  let sink = slabs[nesting];
  if (nesting >= MAX_SLABS) return encodeAlone(encode, value, rules, depth);
  if (sink === undefined || sink.end < MIN_ROOM || sink.bytes.length === 0) {
    sink = slabs[nesting] = new Sink(allocateSlab(0, 0), MAX_MESSAGE_LENGTH, allocateSlab);
  }
  sink.rules = rules;
  nesting++;
  try {
    const length = encode(sink, 0, value, depth);
    return new Uint8Array(sink.buffer as ArrayBuffer, (sink.end -= length), length);
  } catch (error) {
    throw explainOverflow(error);
  } finally {
    nesting--;
    if (sink.outgrown !== undefined) leaveOwnBuffer(sink);
  }
}

/** A large message keeps its buffer to itself: the sink goes back to its slab, and does not pin the buffer. */
function leaveOwnBuffer(sink: Sink): void {
  const slabRemainder = sink.outgrown![0];
  sink.outgrown = undefined;
  if (sink.bytes.length === SLAB_SIZE && sink.end >= SLAB_SIZE / 2) return;
  lastLargeLength = sink.bytes.length - sink.end;
  sink.adopt(slabRemainder);
}

/** Encodes into scratch space that is wiped afterwards, and returns a copy with a buffer of its own. */
export function encodeAlone(encode: Encode, value: unknown, rules: Rules, depth: number): Uint8Array<ArrayBuffer> {
  const sink = idleScratches.pop() ?? new Sink(new Uint8Array(SCRATCH_SIZE), MAX_MESSAGE_LENGTH, allocate);
  const scratch = sink.bytes;
  sink.rules = rules;
  let length = MAX_MESSAGE_LENGTH;
  try {
    length = encode(sink, 0, value, depth);
    return sink.bytes.slice(sink.end - length);
  } catch (error) {
    throw explainOverflow(error);
  } finally {
    sink.bytes.fill(0, -length);
    if (sink.outgrown !== undefined) {
      sink.wipeOutgrown();
      sink.adopt(scratch);
    }
    idleScratches.push(sink);
  }
}
