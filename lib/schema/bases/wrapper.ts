import { type Change, Node } from '../node.js';

/** A type whose value is, or comes from, that of one other. */
export abstract class Wrapper extends Node {
  constructor(
    readonly inner: Node,
    tag?: number,
    form?: Node['form'],
  ) {
    super(tag, form, [inner]);
  }

  override children(): readonly Node[] {
    return [this.inner];
  }

  /** Its value is the inner one, which whatever holds it counts. */
  override steadyParts(): readonly Node[] {
    return [];
  }

  override lastChild(): number {
    return 0;
  }

  override unwrap(): Node {
    return this.inner;
  }

  override rewrite(change: Change, passed: readonly Node[] = []): Node {
    if (this.tag !== undefined) return change(this, passed);
    return this.with<Wrapper>({ inner: this.inner.rewrite(change, passed) });
  }
}
