// Worker threads each write into their own window of one SharedArrayBuffer. Only lengths pass between threads.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { t, Writer } from 'redder';

const Squares = t.sequence({ worker: t.integer(), squares: t.sequenceOf(t.integer()) });
const WORKERS = 4;
const WINDOW = 65536;

if (isMainThread) {
  const memory = new SharedArrayBuffer(WORKERS * WINDOW);
  const jobs = Array.from({ length: WORKERS }, async (_, worker) => {
    const window = new Uint8Array(memory, worker * WINDOW, WINDOW);
    const [length] = await once(new Worker(new URL(import.meta.url), { workerData: { worker, window } }), 'message');
    return window.subarray(-length); // a message ends where its window does
  });
  for (const der of await Promise.all(jobs)) {
    const { worker, squares } = Squares.decode(der);
    console.log(`worker ${worker} wrote ${der.length} bytes, up to ${squares.at(-1)}`);
  }
} else {
  const { worker, window } = workerData;
  const writer = new Writer(window);
  Squares.write(writer, {
    worker,
    squares: Array.from({ length: 1000 }, (_, index) => (1000 * worker + index + 1) ** 2),
  });
  parentPort.postMessage(writer.finish().length);
}
