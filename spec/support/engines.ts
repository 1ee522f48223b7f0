import { configure } from '../../lib/index.js';
import { settings } from '../../lib/schema/settings.js';

/** As a program starts: closures first, and generated code for what is in steady use. No public call leads back there. */
export function useDefaultTiering() {
  configure({ codeGeneration: true });
  settings.generatesAtOnce = false;
}

/** The schema, once it is known to run on the engine that this jest project is for. */
export function prepared(schema) {
  expect(schema.prepare({ rules: 'lenient' })).toBe(globalThis.ENGINE);
  return schema;
}
