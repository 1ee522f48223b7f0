import { within } from '../../core/error.js';
import { Asn1Error } from '../../index.js';
import { inField } from '../../support/errors.js';
import { type HeapGuard, outOfHeap } from '../../support/heap-guard.js';
import { type Keys, keysInside, NO_KEYS, pickedType } from '../keys.js';
import { bare, childrenOf, type Struct, type Type } from '../model.js';
import { expectKind, readBytes, readLeaf, readName, readObject } from './leaves.js';
import type { JsonReader } from './reader.js';

/** About the most that a value takes, with its place in a list: a Uint8Array. It paces the looks at the heap. */
const BYTES_PER_ITEM = 200;
/** A longer list is not worth copying to shed its spare room. */
const SHORT_LIST = 16;

interface Member {
  /** Undefined for `'...'`, which holds what a newer peer added. */
  readonly type: Type | undefined;
  /** The fields whose values pick an open type in it. */
  readonly keyFields: readonly string[];
}

/** A definition has all the keys of its own open types, so references are not followed. */
function keyFieldsIn(type: Type): string[] {
  return type.kind === 'definedBy' ? [type.key.split('.')[0]] : childrenOf(type).flatMap(keyFieldsIn);
}

const membersByStruct = new WeakMap<Struct, ReadonlyMap<string, Member>>();

function membersOf(struct: Struct): ReadonlyMap<string, Member> {
  const known = membersByStruct.get(struct);
  if (known) return known;
  const names = new Set(struct.kind === 'choice' ? [] : struct.fields.map(({ name }) => name));
  const members = new Map<string, Member>();
  for (const { name, type } of struct.fields) {
    members.set(name, { type, keyFields: keyFieldsIn(type).filter((key) => key !== name && names.has(key)) });
  }
  if (struct.extensible) members.set('...', { type: undefined, keyFields: [] });
  membersByStruct.set(struct, members);
  return members;
}

/** Turns JSON into the JavaScript values that it stands for. Their schemas check them further when they are encoded. */
export class ValueReader {
  private items = 0;
  /** The length of the longest list that is being filled. */
  private listLength = 0;

  constructor(
    private readonly json: JsonReader,
    private readonly heap: HeapGuard,
    private readonly maxItems: number,
  ) {}

  /** Reads a value that is inside no other. `count` is that of those which are kept before it. */
  record(type: Type, count: number): unknown {
    this.listLength = count;
    this.items = -1; // the record itself is no item
    this.countItem();
    return this.value(type, NO_KEYS);
  }

  private value(ofType: Type, keys: Keys): unknown {
    const { json } = this;
    const type = bare(ofType);
    switch (type.kind) {
      case 'leaf':
        return readLeaf(json, type);
      case 'enumerated':
        return readName(json, type.extensible);
      case 'namedBits':
        return this.list(() => readName(json, type.extensible));
      case 'sequenceOf':
      case 'setOf':
        return this.list(() => this.value(type.element, keys));
      case 'containing':
        return this.value(type.element, keys);
      case 'encoded':
        return readBytes(json);
      case 'definedBy': {
        const picked = pickedType(type, keys);
        return picked ? this.value(picked, NO_KEYS) : readBytes(json);
      }
      default:
        return this.struct(type as Struct, keys);
    }
  }

  private countItem(): void {
    this.items++;
    if (this.items > this.maxItems) {
      const reason = `over ${this.maxItems} fields and list items; the option maxItems (--max-items) allows more`;
      throw new Asn1Error('TOO_LARGE', reason);
    }
    if (!this.heap.allows(BYTES_PER_ITEM, this.listLength)) throw new Asn1Error('TOO_LARGE', outOfHeap('the value'));
  }

  private list(readItem: () => unknown): unknown[] {
    const outerLength = this.listLength;
    const items: unknown[] = [];
    expectKind(this.json, 'array', 'an array');
    this.json.array(() => {
      this.listLength = Math.max(outerLength, items.length);
      try {
        this.countItem();
        items.push(readItem());
      } catch (error) {
        throw within(error, items.length);
      }
    });
    this.listLength = outerLength;
    return items.length <= SHORT_LIST ? items.slice() : items;
  }

  private additions({ kind }: Struct): unknown {
    return kind === 'choice' ? readBytes(this.json) : this.list(() => readBytes(this.json));
  }

  /** An open type that comes before its key is passed over, and read once the object has ended. */
  private struct(struct: Struct, outer: Keys): unknown {
    const { json } = this;
    const members = membersOf(struct);
    const postponed: { name: string; index: number; depth: number }[] = [];
    const readMember = (name: string, soFar: Record<string, unknown>): unknown => {
      const { type } = members.get(name)!;
      const valueOf = (field: string): unknown => (Object.hasOwn(soFar, field) ? soFar[field] : undefined);
      return type ? this.value(type, keysInside(struct, valueOf, outer)) : this.additions(struct);
    };

    const value = readObject(json, members, (name, soFar) => {
      this.countItem();
      const hasItsKeys = members.get(name)!.keyFields.every((key) => Object.hasOwn(soFar, key));
      if (hasItsKeys) return readMember(name, soFar);
      postponed.push({ name, index: json.index, depth: json.depth });
      return json.skip();
    });

    const { index: end, depth: outerDepth } = json;
    for (const { name, index, depth } of postponed) {
      json.goTo(index, depth);
      value[name] = inField(name, () => readMember(name, value));
    }
    json.goTo(end, outerDepth);
    return value;
  }
}
