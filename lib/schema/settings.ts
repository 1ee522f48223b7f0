import { wrongType } from '../core/error.js';

export interface Settings {
  /** False selects the fallback without trying `new Function`, an attempt that a content security policy reports. */
  codeGeneration?: boolean;
}

/** `generates` is undefined until the runtime has been probed. `revision` tells schemas that a setting changed. */
export const engine: { generates: boolean | undefined; revision: number } = { generates: undefined, revision: 0 };

/** Changes how every schema runs from now on. Results and errors are the same either way. */
export function configure(settings: Settings): void {
  const codeGeneration = settings?.codeGeneration;
  if (codeGeneration === undefined) return;
  if (typeof codeGeneration !== 'boolean') throw wrongType('a boolean', codeGeneration);
  engine.generates = codeGeneration && undefined;
  engine.revision++;
}

export function generatesCode(): boolean {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the probe
    return (engine.generates ??= Boolean(new Function('')));
  } catch {
    return (engine.generates = false);
  }
}
