import { builtIn } from './native.js';

type Coders = Pick<typeof globalThis, 'TextDecoder' | 'TextEncoder'>;

/** `TextDecoder` and `TextEncoder`. Under jsdom they are no globals, and come from Node. */
export function textCoders(): Coders {
  return typeof TextDecoder === 'function' && typeof TextEncoder === 'function' ? globalThis : builtIn<Coders>('util')!;
}

export function utf8Of(text: string): Uint8Array {
  const { TextEncoder } = textCoders();
  return new TextEncoder().encode(text);
}
