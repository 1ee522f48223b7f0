import Benchmark from 'benchmark';
import { median } from './statistics.js';

/** Keeps results alive, so that V8 cannot drop the work. */
export const kept = { result: undefined };

/** Fast calls are timed in batches, so that the harness's own cost does not count. */
const BATCH = 16;

/** A function that makes the case's next calls, on inputs taken in turn. The turn carries over from round to round. */
function callerOf({ run, inputs, async }) {
  const batch = !async && inputs.length > BATCH ? BATCH : 1;
  let next = 0;
  function nextInput() {
    next = next + 1 === inputs.length ? 0 : next + 1;
    return inputs[next];
  }
  function callBatch() {
    for (let count = 0; count < batch; count++) kept.result = run(nextInput());
  }
  function callDeferred(deferred) {
    run(nextInput()).then(() => deferred.resolve());
  }
  return { fn: async ? callDeferred : callBatch, defer: async, batch };
}

const SAMPLES = 3;

/** Nanoseconds for one call: the median of a few samples, which together take about `seconds`. */
function timeOnce({ fn, defer, batch }, seconds, expectedNs = Infinity) {
  const minTime = seconds / (SAMPLES + 1);
  // With a count that is high enough from the start, benchmark.js spends no time on finding one.
  const initCount = Math.max(1, Math.ceil((1.2e9 * minTime) / (expectedNs * batch)));
  return new Promise((resolve, reject) => {
    new Benchmark({ fn, defer, delay: 0, initCount, minTime, maxTime: 0, minSamples: SAMPLES })
      .on('error', ({ target }) => reject(target.error))
      .on('complete', ({ target }) => resolve((1e9 * median(target.stats.sample)) / batch))
      .run();
  });
}

/** A case whose single call outlasts a round has settled after this many rounds. */
const ROUNDS_OF_SLOW_CASES = 2;

/** Times every case once in each round, and sets its `ns` to its best round: a busy machine only ever adds time. */
export async function timeAll(cases, { rounds, seconds }) {
  const callers = new Map(cases.map((each) => [each, callerOf(each)]));
  for (let round = 0; round < rounds; round++) {
    for (const each of round % 2 ? cases.toReversed() : cases) {
      if (round >= ROUNDS_OF_SLOW_CASES && each.ns > 1e9 * seconds) continue;
      each.ns = Math.min(each.ns ?? Infinity, await timeOnce(callers.get(each), seconds, each.ns));
    }
  }
}

/** Whether `--only` picks a row. */
export const isPicked = ({ only }, title) => new RegExp(only ?? '', 'i').test(title);

/** Fewer and shorter rounds, for a section of hundreds of cases. A run with `--only` keeps them all. */
export function forManyCases(timing) {
  if (timing.only) return timing;
  return { ...timing, rounds: timing.rounds, seconds: timing.seconds / 2 };
}
