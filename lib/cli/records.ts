// Files of records, for dump and decode. Memory holds a few records at a time, however long the file is.
import { Asn1Error, type DecodeRules, type Presence, type Schema } from '../index.js';
import { quoted } from '../support/errors.js';
import { FLAG, type Invocation, TEXT, UsageError } from './command.js';
import { warn } from './io.js';
import { Filler, isFiller } from './records/filler.js';
import { type BlockChoice, readBlocks } from './records/input.js';
import { type FileRecord, type Layout, Splitter } from './records/split.js';

export { writePieces } from './records/output.js';
export type { FileRecord } from './records/split.js';

type AnySchema = Schema<unknown, never, Presence>;

const DEFAULT_MAX_LENGTH = 2 ** 30;
const MAX_LIMIT = 2 ** 31 - 1;

export const RECORD_OPTIONS = { offset: TEXT, 'record-header': TEXT, 'skip-filler': FLAG, 'max-length': TEXT };
export const RECORD_HELP = `  --offset N             skip N bytes at the start of the file
  --record-header N      skip N bytes before each record
  --skip-filler          skip bytes 00 and FF between records
  --max-length N         refuse a record of more than N bytes; the default is 1 GiB`;

export const DECODE_RECORD_OPTIONS = { ...RECORD_OPTIONS, 'max-depth': TEXT, 'max-items': TEXT };
export const DECODE_RECORD_HELP = `${RECORD_HELP}
  --max-depth N          how deep a record may nest; the default is 256
  --max-items N          how many fields and list items a record may have`;

/** The value of an option that is a count, in decimal or in hex. */
export function countOption(call: Invocation, name: string, max: number): number | undefined {
  const text = call.option(name);
  if (text === undefined) return undefined;
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number(text) <= max) return Number(text);
  throw new UsageError(`--${name} is a number from 0 to ${max}, such as 54 or 0x36, not ${quoted(text)}`);
}

function layoutOf(call: Invocation, schema: AnySchema | undefined, lenientFiller?: Filler): Layout {
  const headerLength = countOption(call, 'record-header', DEFAULT_MAX_LENGTH) ?? 0;
  if (call.flag('skip-filler') && headerLength > 0) {
    throw new UsageError('--skip-filler does not go with --record-header, since a header may start with 00 or FF');
  }
  const filler = call.flag('skip-filler') ? new Filler(schema) : lenientFiller;
  return {
    offset: countOption(call, 'offset', Number.MAX_SAFE_INTEGER) ?? 0,
    headerLength,
    maxLength: countOption(call, 'max-length', MAX_LIMIT) ?? DEFAULT_MAX_LENGTH,
    filler: headerLength > 0 ? undefined : filler,
  };
}

export interface ReadOptions {
  /** The type of the records, if it is known. */
  readonly schema?: AnySchema;
  /** How many bytes of a pipe are read before the first record, to learn its length. */
  readonly readAhead?: number;
  /** A block of up to this many bytes is read at once, and kept as `whole`. */
  readonly wholeUpTo?: number;
}

async function* splitInput(
  call: Invocation,
  choice: BlockChoice,
  layout: Layout,
  { readAhead = 0, wholeUpTo }: ReadOptions = {},
): AsyncGenerator<FileRecord[]> {
  let count = 0;
  for await (const block of readBlocks(call.streams, call.positionals[0], choice)) {
    const { window } = block;
    if (window.size === undefined) await window.fill(readAhead);
    if (wholeUpTo !== undefined) {
      await window.fill(wholeUpTo + 1);
      if (window.hasEnded) block.whole = window.bytes;
    }
    const splitter = new Splitter(block, layout, count);
    yield* splitter.batches();
    count = splitter.count;
  }
  if (count === 0) throw new Error('the input holds no value');
}

/** The records of the command's input, a batch at a time. The caller deals with one that has a `fault`. */
export function readRecords(call: Invocation, options: ReadOptions): AsyncGenerator<FileRecord[]> {
  const { schema } = options;
  const label = call.option('label');
  const layout = layoutOf(call, schema);
  return splitInput(call, label === undefined ? 'all' : { label }, layout, options);
}

/** An error at an offset in a record, as the user needs it: with the record's number, and offsets in the file. */
export function inRecord(record: FileRecord, error: Asn1Error): Asn1Error {
  const { code, path, cause } = error;
  const offset = record.offset + (error.offset ?? 0);
  const located = new Asn1Error(code, error.reason + hintFor(record, error), { path, offset, cause });
  if (record.isAlone) return located;
  const block = record.block.number === undefined ? '' : ` of PEM block ${record.block.number}`;
  return new Asn1Error(code, `record ${record.number} at offset ${record.offset}${block}: ${located.message}`);
}

function hintFor(record: FileRecord, error: Asn1Error): string {
  if (!isFiller(record.bytes[0]) || error.offset !== 0) return '';
  if (record.hasHeader) return '; see whether --offset and --record-header are right';
  return record.offset === 0
    ? '; if the file has headers, see --offset and --record-header'
    : '; if this is filler, use --skip-filler, or decode with --rules lenient';
}

/**
 * The values of the command's input, a batch at a time. A bad record is thrown after the batch of those before it.
 * Of a PEM file, the blocks with the `--label` are read, or else those that are labelled as the first is.
 */
export async function* decodeRecords(
  call: Invocation,
  schema: AnySchema,
  rules: DecodeRules | undefined,
): AsyncGenerator<unknown[]> {
  const onSkipped = (length: number, offset: number): void =>
    warn(call.streams, `${length} byte(s) of filler (at offset ${offset})`);
  const layout = layoutOf(call, schema, rules === 'lenient' ? new Filler(schema, onSkipped) : undefined);
  const label = call.option('label');

  let record: FileRecord;
  const options = {
    rules,
    maxDepth: countOption(call, 'max-depth', MAX_LIMIT),
    maxItems: countOption(call, 'max-items', MAX_LIMIT),
    onSlip: (slip: Asn1Error) => warn(call.streams, inRecord(record, slip).message),
  };
  for await (const batch of splitInput(call, label === undefined ? 'likeFirst' : { label }, layout)) {
    const values: unknown[] = [];
    let failure: Asn1Error | undefined;
    for (record of batch) {
      try {
        if (record.fault) throw record.fault;
        values.push(schema.decode(record.bytes, options));
      } catch (error) {
        if (!(error instanceof Asn1Error)) throw error;
        failure = inRecord(record, error);
        break;
      }
    }
    if (values.length > 0) yield values;
    if (failure) throw failure;
  }
}
