import { toBytes } from '../../core/bytes.js';
import { draftError } from '../../core/draft-error.js';
import { tagName } from '../../core/tag-name.js';
import { END } from '../../core/tag.js';
import type { Decode } from '../../reader/cursor.js';
import { readAny } from '../../reader/octets.js';
import { writeAny } from '../../writer/octets.js';
import type { Encode } from '../../writer/sink.js';
import { tagAt } from '../../writer/sort.js';
import { expectedTags } from '../fields/field.js';
import { type Node, tagsOf, takesAnyTag } from '../node.js';
import { EncodingNode } from './any.js';

/** A value of a known type, left as it is on the wire. Unlike `t.any()`, it starts with that type's tags. */
export class Undecoded extends EncodingNode {
  readonly kind = 'encoded';

  constructor(readonly type: Node) {
    super([type]);
    this.weight = 1; // nothing of the type runs
  }

  override children(): readonly Node[] {
    return [this.type];
  }

  /** No open type inside is followed, so none needs its key. */
  override binds(): boolean {
    return true;
  }

  override startTags(): readonly number[] {
    return tagsOf(this.type);
  }

  override takesUnknownTags(): boolean {
    return this.type.takesUnknownTags();
  }

  override retagged(tag: number, form?: Node['form']): Node {
    return this.with<Undecoded>({ type: this.type.rewrite((node) => node.retagged(tag, form)) });
  }

  encoder(): Encode {
    const takes = this.tagTest();
    return (sink, used, value, depth) => {
      const after = writeAny(sink, used, value, depth);
      const bytes = toBytes(value);
      const tag = tagAt(bytes, 0, bytes.length);
      if (!takes(tag)) throw draftError('UNEXPECTED_TAG', `expected ${expectedTags(this)}, got ${tagName(tag)}`);
      return after;
    };
  }

  decoder(): Decode {
    const takes = this.tagTest();
    return (cursor) => {
      if (!takes(cursor.peek())) throw cursor.unexpected(expectedTags(this));
      return readAny(cursor);
    };
  }

  private tagTest(): (tag: number) => boolean {
    const tags = tagsOf(this);
    return takesAnyTag(this) || this.takesUnknownTags() ? (tag) => tag !== END : (tag) => tags.includes(tag);
  }
}
