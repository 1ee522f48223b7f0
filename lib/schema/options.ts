import type { Rules } from '../core/limits.js';
import type { DecodeOptions } from '../reader/options.js';

/** The options that encoding and decoding share, so that one object can go to both. */
export interface CodingOptions {
  /** The default is `'der'`. */
  rules?: Rules;
  /** How deep values may nest. The default is 256. */
  maxDepth?: number;
}

/** The options of `encode`, `encodeAll` and `write`. */
export interface EncodeOptions extends CodingOptions {
  /** `'refuse'` makes an error of a key that is no field, such as a misspelt optional one. The default is `'ignore'`. */
  unknownKeys?: 'ignore' | 'refuse';
}

/** The options of `encodeChunks`. */
export interface ChunkOptions extends EncodeOptions {
  /** A byte field of this length or more is not copied. The default is 1,024. */
  minLength?: number;
}

/** The options of `decodeStream`. */
export interface StreamOptions extends DecodeOptions {
  /** A longer message is `TOO_LARGE`, as soon as its header shows that. The default is 16 MiB. */
  maxLength?: number;
}

/** Whether a field has to be given, and whether decoding always yields it. */
export type Presence = 'required' | 'optional' | 'default';
