import { builtIn } from './native.js';

type Coders = Pick<typeof globalThis, 'TextDecoder' | 'TextEncoder'>;

/** `TextDecoder` and `TextEncoder`. Under jsdom they are no globals, and come from Node. */
export function textCoders(): Coders {
  return typeof TextDecoder === 'function' && typeof TextEncoder === 'function' ? globalThis : builtIn<Coders>('util')!;
}
