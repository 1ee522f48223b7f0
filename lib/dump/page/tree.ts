import { Flag } from '../page-format.js';
import { byId, clamp, counted, element, numberAt } from './dom.js';
import { Folds } from './folds.js';
import type { Marks } from './marks.js';
import { type Model, NONE } from './model.js';
import { Rows } from './rows.js';

/** More than a row can show. */
const MAX_ROW_TEXT = 300;
/** How many lines inside a folded one are searched for values to show beside it. */
const PREVIEW_LINES = 24;
/** Deeper lines move no further to the right. */
const MAX_INDENT = 28;
const NAMED_OID = /^([\d.]+) \((.+)\)$/;

/** The class that colours a value. */
function styleOf(value: string): string {
  if (value.startsWith('"')) return 'text';
  return /^(0x)?[\da-f]{17,}/.test(value) ? 'bytes' : 'plain';
}

/** The left pane: one row for each line that is not folded away. */
export class Tree {
  private readonly pane = byId('tree');
  private readonly folds: Folds;
  private readonly rows: Rows;

  constructor(
    private readonly model: Model,
    private readonly marks: Marks,
  ) {
    const { pane } = this;
    this.folds = new Folds(model);
    this.rows = new Rows(
      pane,
      (row) => this.makeRow(this.folds.lines[row]),
      () => this.mark(),
    );
    this.refresh();
    pane.addEventListener('mousemove', (event) => marks.point(numberAt(event, 'line'), this));
    pane.addEventListener('mouseleave', () => marks.point(NONE, this));
    pane.addEventListener('click', (event) => this.onClick(event));
    pane.addEventListener('keydown', (event) => this.onKey(event));
    marks.listen((isNewSelection, source) => this.follow(isNewSelection, source));
  }

  foldAll(isFolded: boolean): void {
    const { folds, model, marks } = this;
    folds.set(isFolded, 0, model.count);
    // A file of one value would fold to a single row.
    if (model.afters[0] === model.count) folds.set(false, 0);
    this.refresh();
    marks.select(folds.shownFor(marks.selected));
  }

  private refresh(): void {
    this.rows.setCount(this.folds.lines.length);
  }

  private fold(isFolded: boolean, start: number, end?: number): void {
    this.folds.set(isFolded, start, end);
    this.refresh();
  }

  private follow(isNewSelection: boolean, source: unknown): void {
    const { folds, marks } = this;
    if (isNewSelection && folds.uncover(marks.selected)) this.refresh();
    const isPointedInHex = source !== this && marks.pointed !== NONE;
    if (isNewSelection || isPointedInHex) this.rows.reveal(folds.rowOf(marks.current));
    this.mark();
  }

  private mark(): void {
    const { selected, pointed } = this.marks;
    const shown = pointed === NONE ? NONE : this.folds.shownFor(pointed);
    this.pane.querySelectorAll<HTMLElement>('.row').forEach((row) => {
      const line = Number(row.dataset.line);
      row.classList.toggle('pointed', line === shown);
      row.setAttribute('aria-selected', String(line === selected));
    });
    this.pane.setAttribute('aria-activedescendant', `line-${selected}`);
  }

  private makeRow(line: number): HTMLElement {
    const { model } = this;
    const row = element('div', model.isProblem(line) ? 'row problem' : 'row');
    row.id = `line-${line}`;
    row.dataset.line = String(line);
    row.setAttribute('role', 'treeitem');
    row.setAttribute('aria-level', String(model.depth(line) + 1));
    if (model.childCounts[line] > 0) row.setAttribute('aria-expanded', String(!this.folds.isFolded(line)));

    const indent = element('span', 'indent');
    indent.style.setProperty('--depth', String(Math.min(model.depth(line), MAX_INDENT)));
    const { name, type, value } = model.text(line);
    row.append(indent, element('span', 'twisty'));
    if (name) row.append(element('span', 'name', name));
    if (type) row.append(element('span', name ? 'type' : 'type alone', type));
    row.append(...this.valueElements(line, value.slice(0, MAX_ROW_TEXT)));
    return row;
  }

  private valueElements(line: number, value: string): HTMLElement[] {
    if (this.model.has(line, Flag.cutShort)) return [element('span', 'value cut', 'cut short')];
    if (this.model.has(line, Flag.hidden) && !this.model.isProblem(line))
      return [element('span', 'value secret', value)];
    if (!value && this.folds.isFolded(line)) return [this.preview(line)];
    const oid = NAMED_OID.exec(value);
    if (oid && this.model.text(line).type.endsWith('IDENTIFIER')) {
      return [element('span', 'oid', oid[2]), element('span', 'value bytes', oid[1])];
    }
    return [element('span', `value ${styleOf(value)}`, value)];
  }

  /** The first values inside a folded line, or how many there are. */
  private preview(line: number): HTMLElement {
    const { model } = this;
    if (model.childCounts[line] > PREVIEW_LINES)
      return element('span', 'value preview', counted(model.childCounts[line], 'item'));
    const preview = element('span', 'value preview');
    const end = Math.min(model.afters[line], line + PREVIEW_LINES);
    for (let inner = line + 1; inner < end; inner++) {
      const value = model.text(inner).value.slice(0, MAX_ROW_TEXT);
      const oid = NAMED_OID.exec(value);
      if (value) preview.append(oid ? element('span', 'oid', oid[2]) : element('span', styleOf(value), `${value} `));
    }
    return preview;
  }

  private onClick(event: MouseEvent): void {
    const line = numberAt(event, 'line');
    if (line === NONE) return;
    const isOnTwisty = (event.target as HTMLElement).classList.contains('twisty');
    if (isOnTwisty || event.detail === 2) this.fold(!this.folds.isFolded(line), line);
    this.marks.select(line, this);
  }

  private onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { folds, model, marks, rows } = this;
    const line = marks.selected;
    const isOpen = model.childCounts[line] > 0 && !folds.isFolded(line);
    const moveBy = (step: number): void =>
      marks.select(folds.lines[clamp(folds.rowOf(line) + step, 0, folds.lines.length - 1)], this);
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => moveBy(1),
      ArrowUp: () => moveBy(-1),
      PageDown: () => moveBy(rows.perPage),
      PageUp: () => moveBy(-rows.perPage),
      Home: () => moveBy(-Infinity),
      End: () => moveBy(Infinity),
      ArrowRight: () => (isOpen ? moveBy(1) : this.fold(false, line)),
      ArrowLeft: () => (isOpen ? this.fold(true, line) : marks.select(model.parents[line], this)),
      Enter: () => this.fold(isOpen, line),
      ' ': () => this.fold(isOpen, line),
      '*': () => this.fold(false, line, model.afters[line]),
    };
    const action = actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}
