import { NONE } from './model.js';

/** What the user has chosen and what they point at. The tree, the hex and the details all follow it. */
export class Marks {
  selected = 0;
  pointed = NONE;
  private readonly listeners: ((isNewSelection: boolean, source: unknown) => void)[] = [];

  /** The line that is shown in colour. */
  get current(): number {
    return this.pointed === NONE ? this.selected : this.pointed;
  }

  /** A listener learns the `source` of a change, so that a pane does not scroll away under the user's own pointer. */
  listen(listener: (isNewSelection: boolean, source: unknown) => void): void {
    this.listeners.push(listener);
  }

  select(line: number, source?: unknown): void {
    if (line === NONE) return;
    this.selected = line;
    this.pointed = NONE;
    for (const listener of this.listeners) listener(true, source);
  }

  point(line: number, source: unknown): void {
    if (line === this.pointed) return;
    this.pointed = line;
    for (const listener of this.listeners) listener(false, source);
  }
}
