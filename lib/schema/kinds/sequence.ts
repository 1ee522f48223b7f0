import { draftError, prefixPath } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import { SEQUENCE } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { Code } from '../codegen/code.js';
import type { Place } from '../codegen/encoder.js';
import type { Path } from '../codegen/function.js';
import type { Clashes, Misreads } from '../fields/additions.js';
import { type Field, UNKNOWN } from '../fields/field.js';
import { LenientSequence } from '../fields/lenient-sequence.js';
import { SequenceCode } from '../fields/sequence-code.js';
import { SequenceOrder } from '../fields/sequence-order.js';
import { type Finish, structEncodeCode, structEncoder } from '../fields/struct-encoder.js';
import { StructReader } from '../fields/struct-reader.js';
import { StructNode, type StructOptions } from '../fields/struct.js';
import {
  type DecoderCode,
  type EncoderCode,
  invalidSchema,
  type NodeDecoders,
  type NodeEncoders,
  takesAnyTag,
} from '../node.js';
import type { Struct } from '../values.js';

/** A SEQUENCE: fields in the order in which they are declared. */
export class Sequence extends StructNode {
  readonly kind = 'sequence';
  /** The index of the field that additions come before, or the count of fields (X.680 52.1). */
  readonly insertionPoint: number;
  private knownOrder: SequenceOrder | undefined = undefined;

  constructor(fields: readonly Field[], options: StructOptions | undefined) {
    super(SEQUENCE, fields, options);
    const before = options?.additionsBefore;
    this.insertionPoint = before === undefined ? fields.length : fields.findIndex(({ name }) => name === before);
    if (this.insertionPoint < 0) throw invalidSchema(`additionsBefore names no field: ${quote(String(before))}`);
  }

  /** Known once the fields' tags are. */
  order(): SequenceOrder {
    this.knownOrder ??= new SequenceOrder(this.fields, this.extensible, this.insertionPoint);
    return this.knownOrder;
  }

  protected clashes(): Clashes {
    return this.order().clashes;
  }

  misreads(): Misreads | undefined {
    return this.order().misreads();
  }

  override lastChild(): number {
    return this.extensible ? -1 : this.fields.length - 1;
  }

  encoder(encoders: NodeEncoders): Encode {
    return structEncoder(this, this.writtenFields(), encoders, this.additionsCheck());
  }

  override hasEncodeCode(): boolean {
    return this.additionsCheck() === undefined && this.misreads() === undefined;
  }

  override encodeCode(fn: EncoderCode, place: Place): Code {
    return structEncodeCode(this, this.writtenFields(), fn, place);
  }

  decoder(decoders: NodeDecoders): Decode {
    const order = this.order();
    if (this.takesSlips(decoders)) {
      const lenient = new LenientSequence(this, order, decoders);
      return (cursor) => lenient.read(cursor);
    }
    const { fields } = this;
    const reader = new StructReader(this, decoders);
    const presenceTests = fields.map(({ optional }, index) => (optional ? order.presenceTest(index) : undefined));
    const insertionPoint = this.extensible ? this.insertionPoint : -1;
    const keeps = this.additions !== undefined;
    return (cursor) => {
      const struct: Struct = {};
      const bounds = reader.needsBounds ? reader.begin() : undefined;
      let additions: Uint8Array[] | undefined;
      for (let index = 0; ; index++) {
        if (index === insertionPoint) additions = order.readAdditions(cursor, keeps);
        if (index === fields.length) break;
        if (presenceTests[index]?.(cursor) ?? true) reader.read(cursor, struct, bounds, index, index);
        else reader.fill(cursor, struct, index);
      }
      if (additions) struct[UNKNOWN] = additions;
      if (bounds === undefined) return struct;
      reader.readPostponed(cursor, struct, bounds);
      reader.record(cursor, struct, bounds);
      return struct;
    };
  }

  /** The code needs each key before its open types. */
  override hasDecodeCode(): boolean {
    return this.fields.every((field, index) => this.keysOf(field).every((key) => key.index < index));
  }

  override decodeCode(fn: DecoderCode, target: Code, path: Path): Code {
    const code = new SequenceCode(this, this.order(), fn, target, path);
    return this.takesSlips(fn.decoders) ? code.lenient() : code.strict();
  }

  /** Where a rest follows, no tag can tell that a field is out of place. */
  private takesSlips({ lenient }: NodeDecoders): boolean {
    return lenient && !this.fields.at(-1)?.node.readsToEnd();
  }

  /** An optional field that takes any tag would take the first addition too, if it were absent. */
  private additionsCheck(): Finish | undefined {
    const { additions } = this;
    const last = this.fields[this.insertionPoint - 1];
    if (!additions || !last?.optional || !takesAnyTag(last.node)) return undefined;
    return (_sink, _used, _mark, present) => {
      if (!present!.includes(additions) || present!.includes(last)) return;
      throw prefixPath(draftError('INVALID_VALUE', `it would be read as ${quote(last.name)}`), UNKNOWN, 0);
    };
  }

  private writtenFields(): readonly Field[] {
    const { fields, additions, insertionPoint } = this;
    return additions ? [...fields.slice(0, insertionPoint), additions, ...fields.slice(insertionPoint)] : fields;
  }
}
