import { Asn1Error, type Asn1ErrorCode, messageLength } from '../../index.js';
import type { Filler } from './filler.js';
import type { Block } from './input.js';

/** What a file has besides its records. */
export interface Layout {
  /** The bytes before the first record's header. */
  readonly offset: number;
  /** The bytes before each record. */
  readonly headerLength: number;
  readonly maxLength: number;
  /** Present if bytes 00 and FF between records are passed over. */
  readonly filler?: Filler;
}

/** One encoded value of a file. */
export interface FileRecord {
  readonly bytes: Uint8Array;
  /** Counted from 1, through all blocks. */
  readonly number: number;
  /** Where the value starts in its block, after its header. */
  readonly offset: number;
  readonly hasHeader: boolean;
  readonly block: Block;
  /** Whether it is, as far as is known yet, all that the file holds. */
  readonly isAlone: boolean;
  /** Why its end cannot be found, at an offset in `bytes`. Those then are what there is of it, and no record follows. */
  readonly fault?: Asn1Error;
  /** Whether the fault is one of the layout, which `bytes` do not show: it is too long, or its header is cut short. */
  readonly isRefused?: boolean;
}

/** Records are handed on in batches, since waiting for each would cost more than reading it. */
const BATCH_LENGTH = 0x8000;

function truncated(): Asn1Error {
  return new Asn1Error('TRUNCATED', 'the value runs past the end of its input', { offset: 0 });
}

/** Cuts one block into records. */
export class Splitter {
  /** What `messageLength` knows of the record that has not come whole yet. */
  private readonly progress = {};
  private fillerLength = 0;
  private hasFailed = false;

  constructor(
    private readonly block: Block,
    private readonly layout: Layout,
    /** How many records there have been, earlier blocks included. */
    public count: number,
  ) {}

  async *batches(): AsyncGenerator<FileRecord[]> {
    const { window } = this.block;
    const { offset } = this.layout;
    if (!(await window.skip(offset))) {
      throw new Asn1Error('TRUNCATED', `--offset is ${offset}, but the input has only ${window.offset} bytes`);
    }
    while (!this.hasFailed) {
      const batch = this.takeBatch();
      if (batch.length > 0) yield batch;
      else if (window.hasEnded) return;
      else await window.fill(window.bytes.length + 1);
    }
  }

  private takeBatch(): FileRecord[] {
    const { window } = this.block;
    const end = window.offset + BATCH_LENGTH;
    const batch: FileRecord[] = [];
    while (window.offset < end && !this.hasFailed) {
      const record = this.takeRecord();
      if (record === undefined) break;
      batch.push(record);
    }
    return batch;
  }

  /** The next record, unless that needs more input or there is none. */
  private takeRecord(): FileRecord | undefined {
    const { window } = this.block;
    const { headerLength, maxLength, filler } = this.layout;
    if (filler && !this.skipFiller(filler)) return undefined;
    const isEmptyBlock = window.hasEnded && window.size === 0;
    if (window.bytes.length === 0 && !isEmptyBlock) return undefined;

    const rest = window.bytes.subarray(headerLength);
    let length: number | undefined;
    try {
      length = messageLength(rest, { progress: this.progress, rules: 'lenient' });
    } catch (error) {
      return this.failedRecord(rest, error as Asn1Error);
    }
    // A length that reaches past the end of a file is damage, whatever the limit.
    const available = (window.size ?? Infinity) - window.offset - headerLength;
    if (Math.min(length ?? rest.length, available) > maxLength) {
      return this.refusedRecord('TOO_LARGE', `the record is over ${maxLength} bytes; see --max-length`);
    }
    if (length !== undefined && length <= rest.length) return this.record(rest.subarray(0, length));
    if (!window.hasEnded) return undefined;
    if (rest.length > 0 || headerLength === 0) return this.failedRecord(rest, truncated());
    return this.refusedRecord('TRUNCATED', 'the input ends in the header of a record, or right after it');
  }

  private refusedRecord(code: Asn1ErrorCode, reason: string): FileRecord {
    const record = this.failedRecord(new Uint8Array(0), new Asn1Error(code, reason, { offset: 0 }));
    return { ...record, isRefused: true };
  }

  private failedRecord(bytes: Uint8Array, fault: Asn1Error): FileRecord {
    this.hasFailed = true;
    return this.record(bytes, fault);
  }

  private record(bytes: Uint8Array, fault?: Asn1Error): FileRecord {
    const { block } = this;
    const { window } = block;
    const headerLength = Math.min(this.layout.headerLength, window.bytes.length);
    const offset = window.offset + headerLength;
    window.drop(headerLength + bytes.length);
    this.count++;
    const isAlone = offset === 0 && block.number === undefined && window.bytes.length === 0;
    return { bytes, number: this.count, offset, hasHeader: headerLength > 0, block, isAlone, fault };
  }

  /** False if only more input can tell where the filler ends. */
  private skipFiller(filler: Filler): boolean {
    const { window } = this.block;
    const { length, isComplete } = filler.measure(window.bytes, window.hasEnded);
    if (length > 0) window.drop(length);
    this.fillerLength += length;
    if (!isComplete) return false;
    if (this.fillerLength > 0) filler.onSkipped?.(this.fillerLength, window.offset - this.fillerLength);
    this.fillerLength = 0;
    return true;
  }
}
