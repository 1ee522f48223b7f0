// Memory as a probe sees it. These need --expose-gc, which every probe has.
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

export async function settledMemory() {
  // Buffers are freed a while after the collection that finds them dead.
  for (let round = 0; round < 3; round++) await setTimeout(20, globalThis.gc());
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return { held: heapUsed + arrayBuffers, rss };
}

/** Has Linux forget the peak so far, which making the input set: see clear_refs in proc(5). */
function resetPeak() {
  if (existsSync('/proc/self/clear_refs')) writeFileSync('/proc/self/clear_refs', '5');
}

/** The time of one call, and how far it raises the process's peak above what the input already takes. */
export async function timeAndPeak(makeBytes) {
  const { rss } = await settledMemory();
  resetPeak();
  const start = performance.now();
  const { length } = makeBytes();
  return { ns: 1e6 * (performance.now() - start), length, peak: 1024 * process.resourceUsage().maxRSS - rss };
}
