import Benchmark from 'benchmark';
import { median } from './statistics.js';

/** Keeps results alive, so that V8 cannot drop the work. */
export const kept = { result: undefined };

/** Nanoseconds for one call of `run`, on inputs taken in turn. */
function timeOnce({ run, inputs, async }, seconds) {
  // Fast calls are timed in batches, so that the harness's own cost does not count.
  const batch = !async && inputs.length > 16 ? 16 : 1;
  let next = 0;
  const input = () => inputs[(next = next + 1 === inputs.length ? 0 : next + 1)];
  const fn = async
    ? (deferred) => void run(input()).then(() => deferred.resolve())
    : () => {
        for (let count = 0; count < batch; count++) kept.result = run(input());
      };
  return new Promise((resolve, reject) => {
    new Benchmark({ fn, defer: async, delay: 0, minTime: seconds / 5, maxTime: seconds, minSamples: 2 })
      .on('error', ({ target }) => reject(target.error))
      .on('complete', ({ target }) => resolve((1e9 * median(target.stats.sample)) / batch))
      .run();
  });
}

/** Times every case once in each round, and sets its `ns` to its best round: a busy machine only ever adds time. */
export async function timeAll(cases, { rounds, seconds }) {
  for (let round = 0; round < rounds; round++) {
    for (const each of round % 2 ? cases.toReversed() : cases)
      each.ns = Math.min(each.ns ?? Infinity, await timeOnce(each, seconds));
  }
}
