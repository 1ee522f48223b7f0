import { holdsBytes } from '../../core/bytes.js';
import { describe, quote, wrongType } from '../../core/error.js';
import { idIn, type Scope } from '../../core/scope.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import { type Decoders, type Encoders, type Facts, invalidSchema, Node, tagsOf } from '../node.js';
import { isEncoded } from '../values.js';
import { AnyValue } from './any.js';

const OID_OR_INTEGER = /^(0|-?[1-9]\d*|[012](\.(0|[1-9]\d*))+)$/;

/** An open type, which a field of an enclosing SEQUENCE or SET picks (X.682 10.7). */
export class DefinedBy extends Node {
  readonly kind = 'definedBy';
  /** The types that can be picked. The last is that of an unlisted key. */
  readonly types: readonly Node[];
  /** Their indexes. An integer is there as a number too. */
  private readonly indexes = new Map<unknown, number>();

  constructor(
    private readonly key: string,
    cases: readonly (readonly [string, Node])[],
  ) {
    const types = [...cases.map(([, node]) => node), new AnyValue()];
    super(undefined, types);
    if (typeof key !== 'string') throw invalidSchema(`expected the name of a field, got ${describe(key)}`);
    this.types = types;
    this.weight = 1; // each type has a function of its own
    cases.forEach(([id], index) => {
      if (!OID_OR_INTEGER.test(id)) throw invalidSchema(`${quote(id)} is no OID and no integer`);
      this.indexes.set(id, index);
      if (!id.includes('.') && Number.isSafeInteger(Number(id))) this.indexes.set(Number(id), index);
    });
  }

  override children(): readonly Node[] {
    return this.types;
  }

  override ownFacts(): Facts {
    return { secret: false, openKeys: [this.key] };
  }

  /** Those of an unlisted key's type: any, unless this is inside a container. */
  override startTags(): readonly number[] {
    return tagsOf(this.types.at(-1)!);
  }

  /** The same choice among other types. */
  changed(change: (node: Node) => Node, unlisted: Node): Node {
    const isBare = this.types.at(-1)!.kind === 'any';
    return this.with<DefinedBy>({
      types: this.types.map((node, index) => (isBare && index === this.types.length - 1 ? unlisted : change(node))),
    });
  }

  override retagged(tag: number): Node {
    const unlisted = this.types.at(-1)!.retagged(tag);
    return this.changed((node) => node.retagged(tag), unlisted);
  }

  override unwrap(scope?: Scope): Node | undefined {
    return scope && this.types[this.indexIn(scope)];
  }

  encoder(encoders: Encoders): Encode {
    const built = this.types.map((): Encode | undefined => undefined);
    return (sink, used, value, depth) => {
      const index = this.indexIn(sink.scope);
      if (index === built.length - 1 && !holdsBytes(value) && !isEncoded(value)) {
        throw wrongType(`encoded bytes, since no type is listed for this ${quote(this.key)}`, value);
      }
      return (built[index] ??= encoders.of(this.types[index]))(sink, used, value, depth);
    };
  }

  decoder(decoders: Decoders): Decode {
    const built = this.types.map((): Decode | undefined => undefined);
    return (cursor) => {
      const index = this.indexIn(cursor.scope);
      return (built[index] ??= decoders.of(this.types[index]))(cursor);
    };
  }

  private indexIn(scope: Scope | undefined): number {
    return this.indexes.get(idIn(scope, this.key)) ?? this.types.length - 1;
  }
}
