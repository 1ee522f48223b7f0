import { builtIn } from './native.js';

// What Node tells of its heap. Other runtimes tell nothing.

interface V8 {
  getHeapStatistics(): { used_heap_size: number; heap_size_limit: number };
  getHeapSpaceStatistics(): { space_name: string; space_size: number; space_used_size: number }[];
  setFlagsFromString(flags: string): void;
}

const MIB = 2 ** 20;
/** V8's own limit counts the young generation too, which holds nothing for long. It has up to this size by default. */
const YOUNG_GENERATION = 192 * MIB;
/** Two strings of just over a third of a page take a whole one. */
const WORST_PACKING = 1.5;

let v8: V8 | null | undefined;
let knownLimit: number | undefined;

function statistics(): V8 | null {
  if (v8 !== undefined) return v8;
  const versions = (globalThis as { process?: { versions?: Record<string, string> } }).process?.versions;
  const isImitation = !versions?.v8 || versions.bun || versions.workerd;
  v8 = isImitation ? null : (builtIn<V8>('v8') ?? null);
  return v8;
}

/** The size that the old generation may reach. */
function findLimit(wholeLimit: number): number {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const fromFlag = [...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1];
  const worker = builtIn<{ resourceLimits?: { maxOldGenerationSizeMb?: number } }>('worker_threads');
  const given = MIB * Number(fromFlag ?? worker?.resourceLimits?.maxOldGenerationSizeMb);
  return given > 0 && given <= wholeLimit ? given : wholeLimit - Math.min(YOUNG_GENERATION, wholeLimit / 4);
}

/** The pages that are taken, and those that the young generation's values will take. */
function sizeOfPages(): number {
  let total = 0;
  for (const space of v8!.getHeapSpaceStatistics()) {
    if (space.space_name === 'new_space') total += WORST_PACKING * space.space_used_size;
    else total += space.space_name.includes('large') ? space.space_used_size : space.space_size;
  }
  return total;
}

/** `byPages` also counts the room that is left between values. */
export function readHeap(byPages: boolean): { used: number; limit: number } | undefined {
  const heap = statistics()?.getHeapStatistics();
  if (!heap?.heap_size_limit) return undefined;
  knownLimit ??= findLimit(heap.heap_size_limit);
  return { used: byPages ? sizeOfPages() : heap.used_heap_size, limit: knownLimit };
}

/** Runs a full collection, and tells whether it could. Only a context that is made under the flag has `gc`. */
export function collectGarbage(): boolean {
  try {
    const vm = builtIn<{ runInNewContext(code: string): (() => void) | undefined }>('vm')!;
    const findCollector = (): (() => void) | undefined => vm.runInNewContext('globalThis.gc');
    let collect = findCollector();
    if (collect === undefined) {
      v8!.setFlagsFromString('--expose-gc');
      collect = findCollector();
      v8!.setFlagsFromString('--no-expose-gc');
    }
    collect?.();
    return collect !== undefined;
  } catch {
    return false;
  }
}

/** The first byte of U+0100 in UTF-8. One character from there on makes all of a string two bytes wide. */
const FIRST_WIDE_LEAD = 0xc4;

/** The heap that UTF-8 takes as a string. */
export function sizeOfUtf8(bytes: Uint8Array): number {
  let characters = 0;
  let width = 1;
  for (let index = 0; index < bytes.length; index++) {
    if ((bytes[index] & 0xc0) !== 0x80) characters++;
    if (bytes[index] >= FIRST_WIDE_LEAD) width = 2;
  }
  return width * characters;
}
