import { toBytes } from '../../core/bytes.js';
import { type DraftError, draftError, prefixPath } from '../../core/draft-error.js';
import { tagName } from '../../core/tag-name.js';
import { VIEW_WORDS } from '../../reader/budget.js';
import type { Cursor, Decode } from '../../reader/cursor.js';
import { readAny } from '../../reader/octets.js';
import { writeAny } from '../../writer/octets.js';
import type { Encode, Sink } from '../../writer/sink.js';
import { tagAt } from '../../writer/sort.js';
import { ANY_TAG, invalidSchema, Node } from '../node.js';
import { checkList, type Struct } from '../values.js';
import { type Field, indexByTag, UNKNOWN } from './field.js';

/** Whether a decoder would take a value with this tag, at this index among the unknown ones, for a field. */
export type Clashes = (tag: number, index: number) => boolean;

/**
 * Whether a decoder would give an unknown alternative with this tag to the wrong field. `field` is the one that holds it
 * if `isWritten`, and else an absent one just in front of it.
 */
export type Misreads = (field: Field, isWritten: boolean, tag: number) => boolean;

export function knownTag(tag: number): DraftError {
  return draftError('INVALID_VALUE', `${tagName(tag)} is the tag of a known field`);
}

/** The tag of the value that was written last. */
export function frontTag(sink: Sink, used: number): number {
  const reference = sink.referenced > 0 ? sink.references.at(-1)! : undefined;
  const isInFront = reference !== undefined && reference.used + reference.bytes.length === used;
  return isInFront ? tagAt(reference.bytes, 0, reference.bytes.length) : tagAt(sink.bytes, sink.end - used, sink.end);
}

/** For a SET or a CHOICE, where any of the `fields` can come next. Undefined if none of them needs the check. */
export function misreadsAmong(fields: readonly Field[]): Misreads | undefined {
  if (fields.length < 2 || !fields.some(({ node }) => node.takesUnknownTags())) return undefined;
  const indexOf = indexByTag(fields);
  return (field, isWritten, tag) => isWritten && (fields[indexOf(tag)] ?? field) !== field;
}

/** What a later version of a type added: one alternative of a CHOICE, or an array of a SEQUENCE's or a SET's fields. */
class Unknown extends Node {
  readonly kind = 'unknown';

  constructor(
    private readonly isList: boolean,
    private readonly makeClashes: () => Clashes,
  ) {
    super(undefined, undefined);
  }

  override startTags(): readonly number[] {
    return [ANY_TAG];
  }

  /** It takes bytes alone, so a pre-encoded value is refused like any other. */
  override takesPreEncoded(): boolean {
    return true;
  }

  override heapWords(): number {
    return VIEW_WORDS;
  }

  encoder(): Encode {
    const clashes = this.makeClashes();
    const writeOne = (sink: Sink, used: number, value: unknown, depth: number, index: number): number => {
      const after = writeAny(sink, used, value, depth);
      const bytes = toBytes(value);
      const tag = tagAt(bytes, 0, bytes.length);
      if (clashes(tag, index)) throw knownTag(tag);
      return after;
    };
    if (!this.isList) return (sink, used, value, depth) => writeOne(sink, used, value, depth, 0);
    return (sink, used, values, depth) => {
      checkList(values);
      let index = values.length;
      try {
        while (index-- > 0) used = writeOne(sink, used, values[index], depth, index);
      } catch (error) {
        throw prefixPath(error, index);
      }
      return used;
    };
  }

  decoder(): Decode {
    return readAny;
  }
}

/** The field `'...'`, beside the declared `fields`. */
export function unknownField(fields: readonly Field[], isList: boolean, makeClashes: () => Clashes): Field {
  if (fields.some(({ name }) => name === UNKNOWN)) throw invalidSchema("the name '...' is taken, for what is unknown");
  return { name: UNKNOWN, node: new Unknown(isList, makeClashes), optional: true };
}

/** Reads a field that a later version added, into `kept`, which it makes if need be. */
export function keepAddition(cursor: Cursor, kept: Uint8Array[] = []): Uint8Array[] {
  kept.push(readAny(cursor));
  cursor.count(1, VIEW_WORDS, kept.length);
  return kept;
}

/** Steps over a field that a later version added, and puts it in `struct` if the type `keeps` those. */
export function readAddition(cursor: Cursor, struct: Struct, keeps: boolean): void {
  if (keeps) struct[UNKNOWN] = keepAddition(cursor, struct[UNKNOWN] as Uint8Array[] | undefined);
  else cursor.skip();
}
