import { END } from '../../core/tag.js';
import type { Cursor } from '../../reader/cursor.js';
import { ANY_TAG, tagsOf, takesAnyTag } from '../node.js';
import { keepAddition, type Misreads } from './additions.js';
import type { Field } from './field.js';

/** Optional fields and the required one after them, which all have distinct tags: the index of each tag's field. */
type Run = Map<number, number>;

/** Tells by the next tag which field of a SEQUENCE has come. */
export class SequenceOrder {
  /** For each field, the run that it is in. One more stands for the end. */
  private readonly runs: Run[] = [];
  /** The last required field before the additions, or -1. */
  private readonly lastRequired: number = -1;

  constructor(
    private readonly fields: readonly Field[],
    private readonly extensible: boolean,
    /** The index of the field that additions come before, or the count of fields (X.680 52.1). */
    readonly insertionPoint: number,
  ) {
    let run: Run = new Map();
    for (const [index, { node, optional }] of fields.entries()) {
      this.runs.push(run);
      for (const tag of tagsOf(node)) run.set(tag, index);
      if (optional) continue;
      run = new Map();
      if (index < insertionPoint) this.lastRequired = index;
    }
    this.runs.push(run);
  }

  /** Whether a field from `index` on, as far as a required one, takes the tag. */
  private comesFrom(index: number, tag: number): boolean {
    const run = this.runs[index];
    return (run.get(tag) ?? -1) >= index || (run.get(ANY_TAG) ?? -1) >= index;
  }

  /** A tag of the last optional fields is no first addition, but misplaced. After one addition, all are (X.680 52.7). */
  readonly clashes = (tag: number, additionIndex: number): boolean => {
    if (this.comesFrom(this.insertionPoint, tag)) return true;
    return additionIndex === 0 && this.runs[this.insertionPoint].has(tag);
  };

  /** Whether a field takes tags that it does not know. An optional one leaves them to the additions, if those are next. */
  takesUnknownTags(index: number): boolean {
    if (!this.fields[index].node.takesUnknownTags()) return false;
    return !this.extensible || index >= this.insertionPoint || index <= this.lastRequired;
  }

  /** Tells by the next tag whether a field is there. */
  matcher(index: number): (tag: number) => boolean {
    const { node, optional } = this.fields[index];
    if (takesAnyTag(node)) return (tag) => tag !== END;
    const run = this.runs[index];
    const tags = tagsOf(node);
    if (!this.takesUnknownTags(index)) {
      return tags.length === 1 ? (tag) => tag === tags[0] : (tag) => run.get(tag) === index;
    }
    return (tag) => tag !== END && !(optional && this.comesFrom(index + 1, tag));
  }

  misreads(): Misreads | undefined {
    const { fields } = this;
    const hasRival = ({ node, optional }: Field, index: number): boolean =>
      node.takesUnknownTags() && ((optional && index + 1 < fields.length) || fields[index - 1]?.optional);
    if (!fields.some(hasRival)) return undefined;
    return (field, isWritten, tag) => {
      const index = fields.indexOf(field);
      if (index < 0) return false; // the additions
      return isWritten ? field.optional && this.comesFrom(index + 1, tag) : this.matcher(index)(tag);
    };
  }

  /** Tells whether an optional field is there. A rest need not start with a tag. */
  presenceTest(index: number): (cursor: Cursor) => boolean {
    if (this.fields[index].node.readsToEnd()) {
      return (cursor) => (cursor.indefinite ? cursor.peek() !== END : cursor.position < cursor.limit);
    }
    const matches = this.matcher(index);
    return (cursor) => matches(cursor.peek());
  }

  /** Whether the tags from here on are additions, and then the remaining fields in order. The cursor stays. */
  restIsInOrder(cursor: Cursor, additionsSoFar: number): boolean {
    const { position } = cursor;
    try {
      for (let index = additionsSoFar; cursor.peek() !== END && !this.clashes(cursor.peek(), index); index++) {
        cursor.skipUnchecked();
      }
      for (let index = this.insertionPoint; index < this.fields.length; index++) {
        if (this.matcher(index)(cursor.peek())) cursor.skipUnchecked();
        else if (!this.fields[index].optional) return false;
      }
      return cursor.peek() === END;
    } finally {
      cursor.position = position;
    }
  }

  /** Whether all required fields before the additions lie before `index`. */
  isPastRequired(index: number): boolean {
    return index > this.lastRequired;
  }

  /** Steps over what a later version of the type added, and returns it if the type `keeps` that. */
  readAdditions(cursor: Cursor, keeps: boolean): Uint8Array[] | undefined {
    let kept: Uint8Array[] | undefined;
    for (let index = 0; ; index++) {
      const tag = cursor.peek();
      if (tag === END || this.clashes(tag, index)) return kept;
      if (keeps) kept = keepAddition(cursor, kept);
      else cursor.skip();
    }
  }
}
