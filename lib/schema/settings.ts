import { checkOptionNames } from '../core/arguments.js';
import { wrongType } from '../core/error.js';
import { asciiReaders, readAsciiInLoop } from '../reader/ascii.js';

/** What `configure` changes. A setting that is left out stays as it is. */
export interface Settings {
  /**
   * False selects the fallback without trying `new Function`, an attempt that a content security policy reports. True
   * generates a schema's code at its first use. Unless one of them is set, that waits until the schema is in steady use.
   */
  codeGeneration?: boolean;
  /** False gives each result of `encode` a buffer of its own, which is safe to transfer and several times as slow. */
  sharedBuffers?: boolean;
}

export const settings = {
  /** False once the user or the runtime has forbidden it. */
  generates: true,
  generatesAtOnce: false,
  shares: true,
  /** Tells schemas that a setting changed. */
  revision: 0,
};

/**
 * Changes how every schema runs from now on. Bytes, values and errors are the same either way.
 *
 * @example
 * ```js
 * import { configure, t } from 'redder';
 *
 * configure({ sharedBuffers: false });
 * console.log(t.integer().encode(5).buffer.byteLength); // => 3
 * ```
 */
export function configure(changes: Settings): void {
  checkOptionNames(changes, ['codeGeneration', 'sharedBuffers']);
  const { codeGeneration, sharedBuffers } = changes ?? {};
  for (const value of [codeGeneration, sharedBuffers]) {
    if (value !== undefined && typeof value !== 'boolean') throw wrongType('a boolean', value);
  }
  if (codeGeneration === false) asciiReaders.fill(readAsciiInLoop);
  settings.generates = codeGeneration ?? settings.generates;
  settings.generatesAtOnce = codeGeneration ?? settings.generatesAtOnce;
  settings.shares = sharedBuffers ?? settings.shares;
  settings.revision++;
}
