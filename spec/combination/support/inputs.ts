import { ExactTime } from '../../../lib/index.js';
import { caseOf, scopeWithin } from '../../support/naive-encoder.js';
import { mapValues } from './random.js';

// From a value, as the naive encoder reads it, to what a caller gives to the library.

const copyOf = (bytes) => new Uint8Array(bytes);

function leafInput(value) {
  if (ArrayBuffer.isView(value)) return copyOf(value);
  if (Array.isArray(value)) return [...value];
  if (value?.bytes) return { ...value, bytes: copyOf(value.bytes) };
  if (value?.text) return new ExactTime(value.text);
  return value?.getTime ? new Date(value.getTime()) : value;
}

/**
 * A fresh input that shares nothing with `value`. Each part goes through `change(input, { type, value, scope })`,
 * the innermost first, which may give something else in its place.
 */
export function inputOf(type, value, change, scope = {}) {
  const part = (partType, partValue, partScope = scope) => inputOf(partType, partValue, change, partScope);

  function build() {
    if (type.kind === 'map') return { boxed: part(type.inner, value) };
    if (type.inner) return part(type.inner, value);
    if (type.cases) return part(caseOf(type, scope), value);
    if (type.element) return value.map((item) => part(type.element, item));
    if (!type.fields) return leafInput(value);
    const inside = scopeWithin(type, value, scope);
    return mapValues(value, (each, name) => {
      if (name === '...') return Array.isArray(each) ? each.map(copyOf) : copyOf(each);
      return part(type.fields.find((field) => field.name === name).type, each, inside);
    });
  }
  return change(build(), { type, value, scope });
}

export const plainInput = (type, value, scope) => inputOf(type, value, (input) => input, scope);

/** The same bytes in one of the forms that the library takes. */
export function someFormOf(random, bytes) {
  const padded = new Uint8Array(bytes.length + 8).fill(0xee);
  padded.set(bytes, 3);
  return random.either(
    () => copyOf(bytes).buffer,
    () => padded.subarray(3, 3 + bytes.length),
    () => new DataView(padded.buffer, 3, bytes.length),
    () => Buffer.from(padded.buffer, 3, bytes.length),
  );
}

/** The same fields in an object of another make. */
function someMakeOf(random, struct, type) {
  const absent = Object.fromEntries(type.fields.map(({ name }) => [name, undefined]));
  return random.either(
    () => Object.freeze(struct),
    () => Object.assign(Object.create(null), struct),
    () => Object.assign(new (class Message {})(), struct),
    () => Object.fromEntries(random.shuffle(Object.entries(struct))),
    () => ({ ...absent, ...struct }),
    () => new Proxy(struct, {}),
  );
}

/** A `change` for `inputOf`: other ways to write the same value. */
export const respelled =
  (random) =>
  (input, { type }) => {
    if (random.oneIn(2)) return input;
    if (type.fields) return someMakeOf(random, input, type);
    if (type.element) return Object.freeze(input);
    switch (type.kind) {
      case 'octetString':
      case 'any':
      case 'encoded':
        return someFormOf(random, input);
      case 'unsigned':
        return someFormOf(random, [0, 0, ...input]);
      case 'bitString':
        return { ...input, bytes: someFormOf(random, input.bytes) };
      case 'bigint':
        return Number.isSafeInteger(Number(input)) ? Number(input) : input;
      case 'duration':
        // X.690 11.9 drops the parts that are zero, but for the last, and has a full stop for a comma.
        return input.replace('P29M', 'P0Y29M').replace('.', ',');
      case 'time':
        return input.replace('+01', '+01:00').replace('.', ',');
      case 'generalizedTime':
        return type.options?.wholeSeconds ? new Date(input.getTime() + 999) : input;
      case 'utcTime':
        return new Date(input.getTime() + 999);
      default:
        return input;
    }
  };

/** A `change` for `inputOf`: fields and items become getters, which call `onRead` first. */
export const withGetters =
  (random, onRead) =>
  (input, { type }) => {
    if (!type.fields && !type.element && type.kind !== 'bitString' && type.kind !== 'namedBits') return input;
    for (const [key, value] of random.some(Object.entries(input))) {
      Object.defineProperty(input, key, {
        get() {
          onRead();
          return value;
        },
      });
    }
    return input;
  };

/** Spoils everything in an input or a result that can be changed in place, as a caller may once it is done with it. */
export function scribbleOn(thing) {
  if (typeof thing !== 'object' || thing === null || isOfTheLibrary(thing)) return;
  if (ArrayBuffer.isView(thing)) {
    new Uint8Array(thing.buffer, thing.byteOffset, thing.byteLength).fill(0x55);
  } else if (thing.setTime) {
    thing.setTime(86_400_000);
  } else {
    for (const key of Object.keys(thing)) {
      scribbleOn(thing[key]);
      Reflect.deleteProperty(thing, key);
    }
    if (Array.isArray(thing)) Reflect.set(thing, 'length', 0);
  }
}

const isOfTheLibrary = (thing) => ['Schema', 'Encoded'].includes(Object.getPrototypeOf(thing)?.constructor.name);

/** Makes `target` equal to `source` and keeps every object of it that can be kept, as a caller that reuses them does. */
export function overwrite(target, source) {
  const kindOf = (thing) => Object.prototype.toString.call(thing);
  if (typeof source !== 'object' || source === null || kindOf(target) !== kindOf(source)) return source;
  if (ArrayBuffer.isView(source)) {
    if (target.length !== source.length) return source;
    target.set(source);
  } else if (source.getTime) {
    if (source.text || target.text) return source;
    target.setTime(source.getTime());
  } else {
    for (const key of Object.keys(target)) if (!Object.hasOwn(source, key)) delete target[key];
    for (const key of Object.keys(source)) target[key] = overwrite(target[key], source[key]);
    if (Array.isArray(source)) target.length = source.length;
  }
  return target;
}

export function tryToTransfer({ buffer }) {
  try {
    structuredClone(buffer, { transfer: [buffer] });
  } catch {
    // A shared slab refuses, which loses nothing.
  }
}
