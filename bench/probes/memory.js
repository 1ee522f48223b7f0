import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { settledMemory } from '../harness/memory.js';
import { median } from '../harness/statistics.js';
import { declareSchemas } from '../jobs/schemas.js';

/** Bytes still held after many small messages, and after a huge one. */
export async function retained(count) {
  const { ecdsa } = declareSchemas((await import('redder')).t);
  const value = { r: randomBytes(32), s: randomBytes(32) };
  const encodeMany = (times) => {
    while (times-- > 0) ecdsa.encode(value);
  };
  encodeMany(100_000);
  const before = (await settledMemory()).held;
  encodeMany(Number(count));
  const afterMany = (await settledMemory()).held - before;
  assert((() => ecdsa.encode({ ...value, s: Buffer.alloc(2 ** 26, 1) }).length)() > 2 ** 26);
  return { afterMany, afterHuge: (await settledMemory()).held - before };
}

/** Heap bytes for each message of a job, through a reused Writer. A sample that a collection made negative is left out. */
export async function allocation(id) {
  const { t, Writer } = await import('redder');
  const { values } = (await import('../jobs/five.js')).jobs.find((job) => job.id === id);
  const [schema, writer] = [declareSchemas(t)[id], new Writer(2 ** 19)];
  const growth = (count) => {
    const before = process.memoryUsage().heapUsed;
    for (let index = 0; index < count; index++) {
      writer.reset();
      schema.write(writer, values[index % values.length]);
      writer.finish();
    }
    return process.memoryUsage().heapUsed - before;
  };
  const count = id === 'crl' ? 4 : 1000;
  const samples = Array.from({ length: 400 }, () => growth(count));
  const typical = (all) => median(all.filter((bytes) => bytes >= 0));
  return (typical(samples.slice(-50)) - typical([0, 0, 0].map(growth))) / count;
}
