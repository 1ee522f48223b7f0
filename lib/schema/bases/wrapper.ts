import { type Change, Node } from '../node.js';

/** A type whose value is, or comes from, that of one other. */
export abstract class Wrapper extends Node {
  constructor(
    tag: number | undefined,
    readonly inner: Node,
  ) {
    super(tag, [inner]);
  }

  override children(): readonly Node[] {
    return [this.inner];
  }

  override unwrap(): Node {
    return this.inner;
  }

  override rewrite(change: Change, passed: readonly Node[] = []): Node {
    return this.tag === undefined
      ? this.with<Wrapper>({ inner: this.inner.rewrite(change, passed) })
      : change(this, passed);
  }
}
