import { Asn1Error, type Asn1ErrorCode } from '../../index.js';
import { outOfHeap } from '../../support/heap-guard.js';
import { type Place, placeOf } from './source.js';

// Errors and warnings at a place in module text.

/** Roughly the heap that each thing takes, in bytes. It paces the looks at the heap, and sizes large steps. */
export const HEAP_COST = {
  character: 2,
  token: 150,
  step: 80,
  entry: 300,
  schema: 600,
  fault: 1500,
  defaultValue: 4000,
} as const;

export function errorAt(at: Place, reason: string, code: Asn1ErrorCode = 'INVALID_TEXT'): Asn1Error {
  return new Asn1Error(code, `${placeOf(at)}: ${reason}`);
}

export function unsupported(at: Place, construct: string): Asn1Error {
  return errorAt(at, `${construct} are not supported`, 'UNSUPPORTED');
}

/** Whether an error is the fault of one assignment. A limit that is passed ends the whole compilation. */
export function isFault(error: unknown): error is Asn1Error {
  return error instanceof Asn1Error && error.code !== 'TOO_LARGE';
}

/** Counts memory that the text at a place makes the compiler take. Before a large step, it makes sure of the room. */
export function takeMemory(at: Place, bytes: number): void {
  if (!at.source.heap.allows(bytes)) throw errorAt(at, outOfHeap('the modules'), 'TOO_LARGE');
}

/** Readies a fault to be kept. Its stack would hold most of its memory, and shows only the compiler's own calls. */
export function keepFault(at: Place, fault: Asn1Error): Asn1Error {
  takeMemory(at, HEAP_COST.fault);
  fault.stack = `${fault.name}: ${fault.message}`;
  return fault;
}

/** The items, for a pass that keeps something for each. A pass that is not counted can fill the heap unseen. */
export function* watched<Item extends { readonly at: Place }>(items: Iterable<Item>): Generator<Item> {
  for (const item of items) {
    takeMemory(item.at, HEAP_COST.entry);
    yield item;
  }
}

/** Notes a mistake in the text that does not stop it from being read. */
export function warnAt(at: Place, reason: string): void {
  takeMemory(at, HEAP_COST.token);
  at.source.warnings.set(at.index, { at, reason, code: 'INVALID_TEXT' });
}
