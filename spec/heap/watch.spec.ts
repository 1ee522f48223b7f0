import v8 from 'node:v8';
import { HeapWatch } from '../../lib/core/heap-watch.js';

// The watch is given readings, in hundredths of a heap of 1 GB.

const LIMIT = 2 ** 30;
const YOUNG_GENERATION = 192 * 2 ** 20;
const hundredths = (count) => (count * LIMIT) / 100;

/** The first reading at which the watch says that the heap is nearly full. A collection frees nothing. */
function stopsAt(readings, comingBytes = 0) {
  const statistics = jest.spyOn(v8, 'getHeapStatistics');
  const watch = new HeapWatch(0.8);
  return readings.find((reading) => {
    statistics.mockReturnValue({ used_heap_size: hundredths(reading), heap_size_limit: LIMIT + YOUNG_GENERATION });
    return watch.isNearlyFull(0, comingBytes);
  });
}

afterEach(() => jest.restoreAllMocks());

test('stops work that keeps growing past its share', () => {
  expect(stopsAt([1, 40, 70, 79, 82, 85])).toBe(82);
});

test('stops it too if the young generation is emptied between every two readings', () => {
  expect(stopsAt([1, 79, 78, 82, 81, 85, 84, 88])).toBe(82);
});

test('stops before a large step that would not fit', () => {
  expect(stopsAt([1, 30, 60], hundredths(30))).toBe(60);
});

test('lets small work go on in a heap that others have filled', () => {
  expect(stopsAt([85, 86, 87, 88])).toBeUndefined();
});
