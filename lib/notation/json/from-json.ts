import { holdsBytes, toBytes } from '../../core/bytes.js';
import { isOverflow, within } from '../../core/error.js';
import { VALUE_SHARE } from '../../core/heap-watch.js';
import { sizeOfUtf8 } from '../../core/heap.js';
import { Asn1Error } from '../../index.js';
import { checkOptions } from '../../support/errors.js';
import { HeapGuard, outOfHeap } from '../../support/heap-guard.js';
import { decodeText, type TextInput } from '../../support/text.js';
import { limitOf, MIB } from '../limits.js';
import type { Type } from '../model.js';
import { JsonReader } from './reader.js';
import { ValueReader } from './values.js';

/** The limits of `fromJson` and `fromJsonLines`. */
export interface JsonOptions {
  /** The longest text, in bytes or, for a string, in characters. The default is 128 MiB. */
  maxLength?: number;
  /** How deep arrays and objects may nest. The default is 1,024. */
  maxDepth?: number;
  /** How many fields and list items one value may have. By default, as many as fit the heap. */
  maxItems?: number;
}

const OPTIONS = new Set(['maxLength', 'maxDepth', 'maxItems']);
const DEFAULT_MAX_LENGTH = 128 * MIB;
/** A CHOICE nests in JSON but not in DER, so this is well above DER's default. */
const DEFAULT_MAX_DEPTH = 1024;
/** Shorter text is decoded without a look at the heap. */
const LONG_TEXT = 16 * MIB;

const BYTE_ORDER_MARK_LENGTH = 3;

/** The heap that a file's bytes take as a string. */
function sizeAsString(bytes: Uint8Array): number {
  const isUtf16 = bytes.subarray(0, 4).includes(0);
  return isUtf16 ? bytes.length : sizeOfUtf8(bytes.subarray(BYTE_ORDER_MARK_LENGTH));
}

function textOf(input: TextInput, maxLength: number, heap: HeapGuard): string {
  const bytes = holdsBytes(input) ? toBytes(input) : undefined;
  const isLong = bytes && bytes.length > LONG_TEXT && bytes.length <= maxLength;
  if (isLong && !heap.allows(sizeAsString(bytes))) throw new Asn1Error('TOO_LARGE', outOfHeap('the text'));
  try {
    return decodeText(input, { maxLength, exact: true });
  } catch (error) {
    if (!(error instanceof Asn1Error) || error.code !== 'TOO_LARGE') throw error;
    throw new Asn1Error(error.code, `${error.reason}; the option maxLength allows more`);
  }
}

/** Reads one value or, if `several`, any that follow one another, as in JSON Lines. */
export function readJson(type: Type, input: TextInput, several: boolean, options: JsonOptions): unknown[] {
  checkOptions(options, OPTIONS);
  const heap = new HeapGuard(VALUE_SHARE);
  const text = textOf(input, limitOf('maxLength', options.maxLength, DEFAULT_MAX_LENGTH), heap);
  const json = new JsonReader(text, limitOf('maxDepth', options.maxDepth, DEFAULT_MAX_DEPTH), heap);
  const reader = new ValueReader(json, heap, limitOf('maxItems', options.maxItems, Infinity));
  const values: unknown[] = [];

  const checkEnd = (): void => {
    if (!several && !json.atEnd()) throw json.error('expected the end of the text');
  };
  const readRecord = (): unknown => {
    const start = json.index;
    try {
      return reader.record(type, values.length);
    } catch (error) {
      if (!(error instanceof Asn1Error)) throw error;
      if (error.code !== 'TOO_LARGE') {
        // Text that is no JSON is reported as that, and not by what it then failed to be.
        json.goTo(start, 0);
        json.skip();
        checkEnd();
      }
      throw values.length > 0 ? within(error, values.length) : error;
    }
  };
  try {
    do {
      values.push(readRecord());
      checkEnd();
    } while (!json.atEnd());
  } catch (error) {
    throw isOverflow(error) ? new Asn1Error('TOO_DEEP', 'nested deeper than the call stack allows') : error;
  }
  return values;
}
