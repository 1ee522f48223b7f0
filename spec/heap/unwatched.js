import v8 from 'node:v8';
import { WAYS } from './ways.js';

// node unwatched.js WAY: prints the most that the heap grew between two looks at it, as a part of its peak.
// A stretch of work that never looks ends the process only now and then. This shows it every time.

const way = WAYS[process.argv[2]];
const count = 1000 * Math.ceil(way.count / 8000);
const input = way.make(count);

const { getHeapStatistics } = v8;
const readings = [];
v8.getHeapStatistics = () => {
  const statistics = getHeapStatistics();
  readings.push(statistics.used_heap_size);
  return statistics;
};

v8.getHeapStatistics();
const found = way.read(input, count);
v8.getHeapStatistics();
if (found !== count) throw new Error(`${found} parts of ${count}`);

const growths = readings.slice(1).map((used, index) => used - readings[index]);
console.log(Math.max(...growths) / Math.max(...readings));
