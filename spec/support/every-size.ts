import { Writer } from '../../lib/index.js';
import { errorOf, hex } from './helpers.js';

const GUARD = 16;

/** Writes into a window of every size from 0 to one more than `der` needs, and a roomy one, between guard bytes. */
export function atEverySize(der, write) {
  const needed = der.length / 2;
  for (const size of [...Array(needed + 2).keys(), needed + 100]) {
    const memory = new Uint8Array(size + 2 * GUARD).fill(0xa5);
    const w = new Writer(memory.subarray(GUARD, GUARD + size));
    if (size < needed) {
      expect(errorOf(() => write(w)).code).toBe('BUFFER_FULL');
      expect(errorOf(() => w.finish()).code).toBe('WRITER_STATE');
    } else {
      write(w);
      expect(hex(w.finish())).toBe(der);
    }
    expect(hex(memory.subarray(0, GUARD)) + hex(memory.subarray(GUARD + size))).toBe('a5'.repeat(2 * GUARD));
  }
}
