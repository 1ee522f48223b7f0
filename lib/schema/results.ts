import type { ByteView } from '../core/bytes.js';

/** What `decodeWithSource` gives. */
export interface Decoded<Value, Source extends Uint8Array = Uint8Array> {
  /** The value, as `decode` gives it. */
  value: Value;
  /** The bytes, header included, that a field or list item was decoded from; undefined if it was absent. */
  sourceOf: <Parent extends object>(parent: Parent, key: keyof Parent) => Source | undefined;
}

/** Bytes that are known not to lie in a `SharedArrayBuffer`. */
export type UnsharedBytes = Uint8Array<ArrayBuffer> | ArrayBuffer | DataView<ArrayBuffer>;

/** `Value`, with each `Uint8Array` in its plain objects and arrays as a `ByteView`. */
export type WithByteViews<Value> = Value extends Uint8Array
  ? Uint8Array extends Value
    ? ByteView
    : Value
  : Value extends readonly (infer Item)[]
    ? Item[] extends Value
      ? WithByteViews<Item>[]
      : Value
    : Value extends object
      ? [Extract<Value | Value[keyof Value], (...args: never) => unknown>] extends [never]
        ? { [Key in keyof Value]: WithByteViews<Value[Key]> }
        : Value
      : Value;

/** A value that was decoded from `UnsharedBytes`. It goes wherever `Value` does. */
export type OverArrayBuffer<Value> = WithByteViews<Value> extends infer Viewed extends Value ? Viewed : Value;

/**
 * Marks a schema whose value comes from `.map`, so that it is not taken for the OID or the number that it is made of.
 * The union is `unknown` written out, so such a schema still goes wherever any other does.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it stands for any value but null and undefined
export type Converted = { converted: true } | {} | null | undefined;

/** What `.default()` keeps of a schema's last type argument. */
export type KeptByDefault<Open> = [Extract<Open, { converted: true }>] extends [never] ? unknown : Converted;
