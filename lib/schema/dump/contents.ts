// What each kind of constructed type expects of the values inside it, one after another.
import type { Asn1Error } from '../../core/error.js';
import type { Scope } from '../../core/scope.js';
import { tagName } from '../../core/tag-name.js';
import { type Field, UNKNOWN } from '../fields/field.js';
import type { StructNode } from '../fields/struct.js';
import type { List } from '../kinds/list.js';
import type { Sequence } from '../kinds/sequence.js';
import { canStartWith, type Expected, type Fit, type Misfit, takesRest, wrongTag } from './fit.js';
import { escapeText } from './values.js';

/** A field that a later version of an extensible type added. */
export const ADDITION = { name: UNKNOWN } as const;

export interface Contents {
  /** What the next value is, given its tag. */
  next(tag: number): Expected | typeof ADDITION | Misfit;
  /** What is missing, if the values end here. */
  finish(): Misfit | undefined;
  /** The `t.rest()` field, once it is the next. `peek` gives the next tag, if the bytes have one. */
  rest?(isAtEnd: boolean, peek: () => number | undefined): Expected | undefined;
}

/** The one value in an explicit tag or a containing string. */
export class SingleValue implements Contents {
  private hasCome = false;

  constructor(private readonly expected: Expected) {}

  next(tag: number): Expected | Misfit {
    if (this.hasCome) return `expected no more values, got ${tagName(tag)}`;
    this.hasCome = true;
    return this.expected;
  }

  rest(): Expected | undefined {
    if (this.hasCome || !takesRest(this.expected)) return undefined;
    this.hasCome = true;
    return this.expected;
  }

  finish(): Misfit | undefined {
    return this.hasCome ? undefined : `${this.expected.name || 'the value'} is missing`;
  }
}

/** SEQUENCE OF and SET OF. */
export class Items implements Contents {
  private count = 0;

  constructor(private readonly list: Fit) {}

  next(): Expected {
    const { name, node, scope, isSecret } = this.list;
    return { name: `${name}[${this.count++}]`, node: node.children()[0], scope, isSecret };
  }

  finish(): Misfit | undefined {
    try {
      // A limit on the size looks only at the length.
      (this.list.node as List).check?.({ length: this.count });
      return undefined;
    } catch (error) {
      return (error as Asn1Error).reason;
    }
  }
}

type Matcher = (tag: number) => boolean;

const matchersByType = /* @__PURE__ */ new WeakMap<StructNode, Matcher[]>();

function matchersOf(struct: StructNode): Matcher[] {
  let matchers = matchersByType.get(struct);
  if (matchers === undefined) {
    matchers = struct.fields.map(({ node }, index): Matcher => {
      return struct.kind === 'sequence'
        ? (struct as Sequence).order().matcher(index)
        : (tag) => canStartWith(node, tag);
    });
    matchersByType.set(struct, matchers);
  }
  return matchers;
}

/** SEQUENCE and SET. */
export class Fields implements Contents {
  /** The index of the field that `next` last gave. */
  index = -1;
  private readonly struct: StructNode;
  private readonly matchers: Matcher[];
  /** For a SET, the indexes of the fields that have come. */
  private readonly seen: number[] = [];

  constructor(
    private readonly fit: Fit,
    private readonly scope: Scope | undefined,
  ) {
    this.struct = fit.node as StructNode;
    this.matchers = matchersOf(this.struct);
  }

  next(tag: number): Expected | typeof ADDITION | Misfit {
    return this.struct.kind === 'sequence' ? this.nextInOrder(tag) : this.nextInAnyOrder(tag);
  }

  finish(): Misfit | undefined {
    const { fields, kind } = this.struct;
    const hasCome = (index: number): boolean => (kind === 'sequence' ? index <= this.index : this.seen.includes(index));
    const missing = fields.find((field, index) => !field.optional && !hasCome(index));
    return missing && `${escapeText(missing.name)} is missing`;
  }

  rest(isAtEnd: boolean, peek: () => number | undefined): Expected | undefined {
    const { fields } = this.struct;
    const last = fields.length - 1;
    if (this.index >= last || !fields[last].node.readsToEnd()) return undefined;
    if (isAtEnd && fields[last].optional) return undefined;
    const tag = isAtEnd ? undefined : peek();
    for (let index = this.index + 1; index < last; index++) {
      if (!fields[index].optional || (tag !== undefined && this.matchers[index](tag))) return undefined;
    }
    return this.take(last);
  }

  private nextInOrder(tag: number): Expected | typeof ADDITION | Misfit {
    const { fields, extensible, insertionPoint } = this.struct as Sequence;
    let index = this.index + 1;
    for (; index < fields.length; index++) {
      if (this.matchers[index](tag)) return this.take(index);
      if (!fields[index].optional) break;
    }
    if (extensible && this.index < insertionPoint && index >= insertionPoint) {
      this.index = insertionPoint - 1;
      return ADDITION;
    }
    if (index === fields.length) return `expected no more fields, got ${tagName(tag)}`;
    return wrongTag(escapeText(fields[index].name), fields[index].node, tag);
  }

  private nextInAnyOrder(tag: number): Expected | typeof ADDITION | Misfit {
    const { fields, extensible } = this.struct;
    const isOpen = (field: Field, index: number): boolean =>
      field.node.takesUnknownTags() && !this.seen.includes(index);
    let index = this.matchers.findIndex((matches) => matches(tag));
    if (index < 0) index = fields.findIndex((field, at) => isOpen(field, at) && !(extensible && field.optional));
    if (index < 0) return extensible ? ADDITION : `no field has the tag ${tagName(tag)}`;
    if (this.seen.includes(index)) return `${escapeText(fields[index].name)} is there twice`;
    this.seen.push(index);
    return this.take(index);
  }

  private take(index: number): Expected {
    const { name, node } = this.struct.fields[index];
    this.index = index;
    return { name: escapeText(name), node, scope: this.scope, isSecret: this.fit.isSecret };
  }
}
