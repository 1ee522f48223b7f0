import { checkOptionNames } from '../../core/arguments.js';
import { prefixPath } from '../../core/draft-error.js';
import { quote } from '../../core/error.js';
import { OBJECT_WORDS } from '../../reader/budget.js';
import { invalidSchema, Node } from '../node.js';
import { type Clashes, type Misreads, unknownField } from './additions.js';
import { type Field, isOmissible, nodesOf, verifyTags } from './field.js';
import { Key, splitKey } from './keys.js';

/** ASN.1's `[[ … ]]`: optional fields that were added together. */
export interface AdditionGroup {
  /** Each of these has to be there, if any field of the group is. */
  required: readonly string[];
  /** The group's other fields. One with a default is there if it has another value. */
  optional?: readonly string[];
}

/** The options of `t.sequence` and `t.set`. */
export interface StructOptions<Extensible extends boolean | 'keep' = boolean | 'keep'> {
  /** ASN.1's `...`: decoding skips the fields that a later version of the type added, or keeps them under `'...'`. */
  extensible?: Extensible;
  /** For a SEQUENCE that goes on after its additions: the name of the first field there. */
  additionsBefore?: string;
  /** Fields that come together or not at all. */
  groups?: readonly AdditionGroup[];
}

/** An empty object has room for this many fields. */
const FIELDS_IN_OBJECT = 4;

/** What SEQUENCE and SET share: their fields, their additions, and the keys of their open types. */
export abstract class StructNode extends Node {
  declare readonly tag: number;
  readonly extensible: boolean;
  /** The field `'...'`, if additions are kept. */
  readonly additions: Field | undefined;
  /** Found at first need, and shared with the copies that modifiers make. */
  private readonly keysByName = new Map<string, Key>();

  constructor(
    tag: number,
    readonly fields: readonly Field[],
    options: StructOptions | undefined,
  ) {
    super(tag, 'constructed', nodesOf(fields));
    checkOptionNames(options, ['extensible', 'additionsBefore', 'groups']);
    const extensible = options?.extensible;
    if (typeof extensible === 'string' && extensible !== 'keep') {
      throw invalidSchema("extensible is true, false or 'keep'");
    }
    this.extensible = extensible === true || extensible === 'keep';
    this.additions = extensible === 'keep' ? unknownField(fields, true, () => this.clashes()) : undefined;
  }

  protected abstract clashes(): Clashes;

  /** Present if an extensible CHOICE with no tag of its own has a neighbour that its value could be taken for. */
  abstract misreads(): Misreads | undefined;

  override children(): readonly Node[] {
    return nodesOf(this.fields);
  }

  override steadyParts(): readonly Node[] {
    return nodesOf(this.fields.filter((field) => !isOmissible(field)));
  }

  override heapWords(): number {
    return OBJECT_WORDS + Math.max(FIELDS_IN_OBJECT - this.fields.length, 0);
  }

  fieldNamed(wanted: string): Field | undefined {
    return this.fields.find(({ name }) => name === wanted);
  }

  override binds(key: string): boolean {
    return this.fieldNamed(splitKey(key, this.fields)[0]) !== undefined;
  }

  /** The keys that pick an open type somewhere in this one. */
  keys(): readonly Key[] {
    return [...new Set(this.fields.flatMap((field) => this.keysOf(field)))];
  }

  /** Those of them that `field` needs. */
  keysOf({ node }: Field): readonly Key[] {
    const names = node.facts!.openKeys.filter((name) => this.binds(name));
    for (const name of names) if (!this.keysByName.has(name)) this.keysByName.set(name, new Key(name, this.fields));
    return names.map((name) => this.keysByName.get(name)!);
  }

  override verify(): void {
    verifyTags(this.fields, this.kind === 'sequence');
    for (const key of this.keys()) {
      if (this.keysOf(key.field).length > 0) {
        throw invalidSchema(`${quote(key.field.name)} is the key of an open type, so it cannot be one`);
      }
      key.verify();
    }
    for (const field of this.fields) {
      try {
        field.default?.verify();
      } catch (error) {
        throw prefixPath(error, field.name);
      }
    }
  }
}
