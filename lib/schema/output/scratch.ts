import { setBytes } from '../../core/bytes.js';
import { finalError } from '../../core/draft-error.js';
import { MAX_MESSAGE_LENGTH, type Rules } from '../../core/limits.js';
import { native } from '../../core/native.js';
import { type Encode, grownCapacity, OVERHANG, Sink } from '../../writer/sink.js';

const SCRATCH_SIZE = 32768;
/** Above this, it pays to get memory that is not zeroed first. */
const MAX_ZEROED_COPY = 512;
const idleScratches: Sink[] = [];

export function allocateScratch(needed: number, used: number): Uint8Array {
  return new Uint8Array(Math.min(grownCapacity(needed, used), MAX_MESSAGE_LENGTH));
}

function copyOfEnd({ bytes, buffer, end }: Sink, length: number): Uint8Array<ArrayBuffer> {
  if (!native || length <= MAX_ZEROED_COPY) return bytes.slice(end - length);
  const copy = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
  setBytes.call(copy, new Uint8Array(buffer, end - length, length));
  return copy;
}

/** Encodes into scratch space that is wiped afterwards, and returns a copy with a buffer of its own. */
export function encodeAlone(encode: Encode, value: unknown, rules: Rules, depth: number): Uint8Array<ArrayBuffer> {
  const sink = idleScratches.pop() ?? new Sink(new Uint8Array(SCRATCH_SIZE), MAX_MESSAGE_LENGTH, allocateScratch);
  const scratch = sink.bytes;
  sink.rules = rules;
  let length = MAX_MESSAGE_LENGTH;
  try {
    length = encode(sink, 0, value, depth);
    return copyOfEnd(sink, length);
  } catch (error) {
    throw finalError(error);
  } finally {
    sink.bytes.fill(0, -Math.max(length + OVERHANG, sink.reach));
    sink.reach = 0;
    sink.secret = false;
    sink.scope = undefined;
    sink.cardTags = false;
    if (sink.outgrown !== undefined) {
      sink.wipeOutgrown();
      sink.adopt(scratch);
    }
    idleScratches.push(sink);
  }
}
