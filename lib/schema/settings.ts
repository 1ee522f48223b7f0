import { checkOptionNames } from '../core/arguments.js';
import { isOverflow, wrongType } from '../core/error.js';

/** What `configure` changes. A setting that is left out stays as it is. */
export interface Settings {
  /** False selects the fallback without trying `new Function`, an attempt that a content security policy reports. */
  codeGeneration?: boolean;
  /** False gives each result of `encode` a buffer of its own, which is safe to transfer and several times as slow. */
  sharedBuffers?: boolean;
}

/** `generates` is undefined until the runtime has been probed. `revision` tells schemas that a setting changed. */
export const settings: { generates: boolean | undefined; shares: boolean; revision: number } = {
  generates: undefined,
  shares: true,
  revision: 0,
};

/** Changes how every schema runs from now on. Bytes, values and errors are the same either way. */
export function configure(changes: Settings): void {
  checkOptionNames(changes, ['codeGeneration', 'sharedBuffers']);
  const { codeGeneration, sharedBuffers } = changes ?? {};
  for (const value of [codeGeneration, sharedBuffers]) {
    if (value !== undefined && typeof value !== 'boolean') throw wrongType('a boolean', value);
  }
  if (codeGeneration !== undefined) settings.generates = codeGeneration && undefined;
  settings.shares = sharedBuffers ?? settings.shares;
  settings.revision++;
}

export function generatesCode(): boolean {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the probe
    return (settings.generates ??= Boolean(new Function('')));
  } catch {
    return (settings.generates = false);
  }
}

/** Undefined if that fails. A runtime may allow code generation at start-up only, so it can fail at any time. */
export function tryToGenerate<Generated>(generate: () => Generated): Generated | undefined {
  try {
    return settings.generates === false ? undefined : generate();
  } catch (error) {
    if (!isOverflow(error)) settings.generates = false;
    return undefined;
  }
}
