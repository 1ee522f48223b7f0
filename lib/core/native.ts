type Write = (this: Uint8Array, text: string, at: number, room: number) => number;
type Slice = (this: Uint8Array, start: number, end: number) => string;

/** What lies under `Buffer`'s `write` and `toString`. They work on any Uint8Array, and make no view and no result. */
interface NativeText {
  utf8Write: Write;
  latin1Write: Write;
  hexWrite: Write;
  utf8Slice: Slice;
  latin1Slice: Slice;
  hexSlice: Slice;
}

/** Node does not document these methods, and other runtimes imitate them in part, so each is tried before it is used. */
function findNativeText(): NativeText | undefined {
  try {
    const { utf8Write, latin1Write, hexWrite, utf8Slice, latin1Slice, hexSlice } = Buffer.prototype as NativeText;
    const bytes = new Uint8Array(8).subarray(1);
    const written =
      utf8Write.call(bytes, 'é', 1, 2) + latin1Write.call(bytes, 'é', 3, 1) + hexWrite.call(bytes, 'ab', 4, 1);
    const read = utf8Slice.call(bytes, 1, 3) + latin1Slice.call(bytes, 3, 4) + hexSlice.call(bytes, 1, 5);
    if (written === 4 && read === 'ééc3a9e9ab')
      return { utf8Write, latin1Write, hexWrite, utf8Slice, latin1Slice, hexSlice };
  } catch {
    // There is a portable path beside each use.
  }
  return undefined;
}

export const native = /* @__PURE__ */ findNativeText();

/** A module of Node's where there is one, with no import for a bundler to trip over. */
export function builtIn<Module>(id: string): Module | undefined {
  return (globalThis as { process?: { getBuiltinModule?(id: string): Module } }).process?.getBuiltinModule?.(id);
}
