import { innerTypeOf } from '../../dump/inner-types.js';
import type { AnySchema } from '../../dump/known-types.js';
import { recognise } from '../../dump/recognise.js';
import type { DumpLine } from '../../dump/text.js';
import { type Asn1Error, dump, type DumpOptions } from '../../index.js';
import { inRecord } from '../records.js';
import type { Block } from './input.js';
import type { FileRecord } from './split.js';

/** Makes the lines of records, and keeps the first fault. */
export class RecordDumper {
  failure: Asn1Error | undefined = undefined;
  /** What the records have been recognised as. */
  readonly descriptions = new Set<string>();
  private failedBlock: Block | undefined = undefined;
  /** What follows a key in its block may be the rest of it, if its length is damaged. */
  private blockWithKey: Block | undefined = undefined;

  constructor(
    private readonly hasNames: boolean,
    private readonly type: { readonly name: string; readonly schema: AnySchema } | undefined,
    private readonly options: DumpOptions,
  ) {}

  /** After a fault, it is not known where the next record of a block starts. */
  hasStoppedIn(block: Block): boolean {
    return block === this.failedBlock;
  }

  dump(record: FileRecord, onLine: (line: DumpLine) => void): void {
    // A record that was refused has no bytes, so the dump would give another reason.
    const refusal = record.isRefused ? record.fault : undefined;
    let fault: Asn1Error | undefined;
    dump(record.bytes, {
      ...this.options,
      ...(this.hasNames && this.namesFor(record)),
      onLine: refusal ? (line) => onLine({ ...line, value: refusal.reason }) : onLine,
      onError: (error) => {
        fault = error;
      },
    });
    fault = refusal ?? fault ?? record.fault;
    if (fault === undefined) return;
    this.failure ??= inRecord(record, fault);
    this.failedBlock = record.block;
  }

  private namesFor({ bytes, block }: FileRecord): DumpOptions {
    const { type } = this;
    const isLabelledAsKey = block.label?.endsWith('PRIVATE KEY') ?? false;
    if (type) {
      this.descriptions.add(type.name);
      return { schema: type.schema, hints: { name: type.name, isSecret: isLabelledAsKey } };
    }

    const found = recognise(bytes);
    if (found) this.descriptions.add(found.description);
    if (found?.isPrivateKey) this.blockWithKey = block;
    // The schema of a key knows which parts are secret. With no schema, all may be.
    const isSecret = found?.schema
      ? isLabelledAsKey && !found.isPrivateKey
      : isLabelledAsKey || block === this.blockWithKey;
    return { schema: found?.schema, hints: { name: found?.name, isSecret, typeOf: found && innerTypeOf } };
  }
}
