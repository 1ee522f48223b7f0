import { holdsBytes } from '../../core/bytes.js';
import { wrongValue } from '../../core/draft-error.js';
import { describe, quote } from '../../core/error.js';
import { idIn, type Scope } from '../../core/scope.js';
import type { Decode } from '../../reader/cursor.js';
import type { Encode } from '../../writer/sink.js';
import type { ChosenId } from '../fields/keys.js';
import { type Facts, invalidSchema, Node, type NodeDecoders, type NodeEncoders, tagsOf } from '../node.js';
import { isEncoded } from '../values.js';
import { AnyValue } from './any.js';

/** An integer or an OID. Where the key is a CHOICE, the alternative may stand in front, as in `national:1`. */
const CASE_ID = /^([^:]+:)*(0|-?[1-9]\d*|[012](\.(0|[1-9]\d*))+)$/;

/** An open type, which a field of an enclosing SEQUENCE or SET picks (X.682 10.7). */
export class DefinedBy extends Node {
  readonly kind = 'definedBy';
  /** The types that can be picked. The last is that of an unlisted key. */
  readonly types: readonly Node[];
  /** Their indexes. An integer is there as a number too. */
  private readonly indexes = new Map<unknown, number>();
  private readonly namesAlternatives: boolean;

  constructor(
    private readonly key: string,
    cases: readonly (readonly [string, Node])[],
  ) {
    const types = [...cases.map(([, node]) => node), new AnyValue()];
    super(undefined, undefined, types);
    if (typeof key !== 'string') throw invalidSchema(`expected the name of a field, got ${describe(key)}`);
    this.types = types;
    this.weight = 1; // each type has a function of its own
    this.namesAlternatives = cases.some(([id]) => id.includes(':'));
    cases.forEach(([id], index) => {
      if (!CASE_ID.test(id)) throw invalidSchema(`${quote(id)} is no OID and no integer`);
      this.indexes.set(id, index);
      if (!id.includes('.') && Number.isSafeInteger(Number(id))) this.indexes.set(Number(id), index);
    });
  }

  override children(): readonly Node[] {
    return this.types;
  }

  override ownFacts(): Partial<Facts> {
    return { openKeys: [this.key] };
  }

  /** Those of an unlisted key's type: any, unless this is inside a container. */
  override startTags(): readonly number[] {
    return tagsOf(this.types.at(-1)!);
  }

  /** The picked type takes it, and can then keep the bytes for the next time. */
  override takesPreEncoded(): boolean {
    return true;
  }

  /** The same choice among other types. */
  changed(change: (node: Node) => Node, unlisted: Node): Node {
    const last = this.types.length - 1;
    const isBare = this.types[last].kind === 'any';
    const types = this.types.map((node, index) => (isBare && index === last ? unlisted : change(node)));
    return this.with<DefinedBy>({ types });
  }

  override retagged(tag: number, form?: Node['form']): Node {
    const retag = (node: Node): Node => node.retagged(tag, form);
    return this.changed(retag, retag(this.types.at(-1)!));
  }

  override unwrap(scope?: Scope): Node | undefined {
    return scope && this.types[this.indexIn(scope)];
  }

  encoder(encoders: NodeEncoders): Encode {
    const slots = this.types.map((node) => encoders.slot(node));
    return (sink, used, value, depth) => {
      const index = this.indexIn(sink.scope);
      if (index === slots.length - 1 && !holdsBytes(value) && !isEncoded(value)) {
        throw wrongValue(`encoded bytes, since no type is listed for this ${quote(this.key)}`, value);
      }
      const slot = slots[index];
      return (slot.run ?? slot.make())(sink, used, value, depth);
    };
  }

  decoder(decoders: NodeDecoders): Decode {
    const slots = this.types.map((node) => decoders.slot(node));
    return (cursor) => {
      const slot = slots[this.indexIn(cursor.scope)];
      return (slot.run ?? slot.make())(cursor);
    };
  }

  private indexIn(scope: Scope | undefined): number {
    const id = idIn(scope, this.key);
    const index = typeof id === 'object' ? this.indexOfChosen(id as ChosenId) : this.indexes.get(id);
    return index ?? this.types.length - 1;
  }

  /** A case that names the alternative wins over one that does not. */
  private indexOfChosen({ alternatives, id }: ChosenId): number | undefined {
    for (let count = this.namesAlternatives ? alternatives.length : 0; count > 0; count--) {
      const index = this.indexes.get([...alternatives.slice(0, count), id].join(':'));
      if (index !== undefined) return index;
    }
    return this.indexes.get(id);
  }
}
