import assert from 'node:assert/strict';
import { refusals } from '../jobs/refusals.js';

/** How many Errors each refusal makes. `Error` is replaced before redder loads, so that its classes extend the counter. */
export async function errorsMade() {
  let count = 0;
  globalThis.Error = class extends Error {
    constructor(...args) {
      super(...args);
      count++;
    }
  };
  const { t } = await import('redder');
  return refusals(t).map(({ schema, inputs }) => {
    count = 0;
    assert.throws(() => schema.decode(inputs[0]));
    return count;
  });
}
