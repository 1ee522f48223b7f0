import * as redder from '../../lib/index.js';
import { compileModules, toJson } from '../../lib/notation/index.js';
import { bytes, hex } from '../support/helpers.js';
import { loadTypeScript } from '../support/typescript.js';

/** Checks that `value` and `der` are one T: in the schema, in the generated TypeScript, and by way of JSON. */
export function expectBothWays(source, options, value, der) {
  const modules = compileModules(source, options);
  for (const { T } of [modules.types, loadTypeScript(modules.toTypeScript(), redder)]) {
    expect(hex(T.encode(value))).toBe(der);
    expect(T.decode(bytes(der))).toEqual(value);
    const json = toJson(T.decode(bytes(der)));
    expect(hex(T.encode(modules.fromJson('T', json)))).toBe(der);
  }
}
