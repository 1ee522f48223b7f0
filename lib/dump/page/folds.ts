import { type Model, NONE } from './model.js';

/** A value with more than this many inside starts folded, so that what follows it can be seen. */
const MANY_CHILDREN = 100;

/** A SET of one type and its value, as in a distinguished name. Folded, it shows both in one row. */
function isPartOfName(model: Model, line: number): boolean {
  const hasShape =
    model.childCounts[line] === 1 && model.childCounts[line + 1] === 2 && model.afters[line] === line + 4;
  return hasShape && line > 0 && model.text(line).type === 'SET' && !model.isProblem(line + 3);
}

/** Which lines are folded, and so which are rows of the tree. */
export class Folds {
  /** The line of each row. */
  lines: Int32Array = new Int32Array(0);
  private readonly folded: Uint8Array;
  private readonly room: Int32Array;

  constructor(private readonly model: Model) {
    this.folded = new Uint8Array(model.count);
    this.room = new Int32Array(model.count);
    const recordCount = model.parents.reduce((sum, parent) => sum + (parent === NONE ? 1 : 0), 0);
    for (let line = 0; line < model.count; line++) {
      const isOneOfMany = model.parents[line] === NONE && recordCount > MANY_CHILDREN && line > 0;
      const isLong = model.childCounts[line] > MANY_CHILDREN && line > 0;
      if (isOneOfMany || isLong || isPartOfName(model, line)) this.folded[line] = 1;
    }
    this.update();
  }

  isFolded(line: number): boolean {
    return this.folded[line] === 1 && this.model.childCounts[line] > 0;
  }

  /** Folds or unfolds the lines from `start` to before `end`. */
  set(isFolded: boolean, start: number, end = start + 1): void {
    this.folded.fill(isFolded ? 1 : 0, start, end);
    this.update();
  }

  /** Unfolds what hides a line. False if nothing did. */
  uncover(line: number): boolean {
    const covers = this.model.pathTo(line).filter((outer) => outer !== line && this.isFolded(outer));
    for (const outer of covers) this.folded[outer] = 0;
    if (covers.length > 0) this.update();
    return covers.length > 0;
  }

  /** The line itself if it has a row, and else the folded one that hides it. */
  shownFor(line: number): number {
    return this.model.pathTo(line).find((outer) => this.isFolded(outer)) ?? line;
  }

  rowOf(line: number): number {
    return this.lines.indexOf(this.shownFor(line));
  }

  private update(): void {
    const { count, afters } = this.model;
    let rows = 0;
    for (let line = 0; line < count; line = this.folded[line] ? afters[line] : line + 1) this.room[rows++] = line;
    this.lines = this.room.subarray(0, rows);
  }
}
