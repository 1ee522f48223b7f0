import { BYTES_PER_ROW, Flag } from '../page-format.js';
import { byId, clamp, element, hexOf, numberAt } from './dom.js';
import type { Marks } from './marks.js';
import { type Model, NONE } from './model.js';
import { Rows } from './rows.js';

function characterOf(byte: number): string {
  return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
}

/** The right pane: the bytes, as hex and as characters. */
export class Hex {
  private readonly pane = byId('hex');
  private readonly rows: Rows;
  private readonly offsetWidth: number;
  /** The byte that the arrow keys move from. */
  private caret = 0;

  constructor(
    private readonly model: Model,
    private readonly marks: Marks,
  ) {
    const { pane } = this;
    this.offsetWidth = Math.max(4, String(model.bytes.length).length);
    pane.style.setProperty('--offset-width', `${this.offsetWidth}ch`);
    this.rows = new Rows(
      pane,
      (row) => this.makeRow(row * BYTES_PER_ROW),
      () => this.mark(),
    );
    this.rows.setCount(model.bytes.length / BYTES_PER_ROW);
    pane.addEventListener('mousemove', (event) => marks.point(model.lineAt(numberAt(event, 'at')), this));
    pane.addEventListener('mouseleave', () => marks.point(NONE, this));
    pane.addEventListener('click', (event) => this.moveTo(numberAt(event, 'at')));
    pane.addEventListener('keydown', (event) => this.onKey(event));
    marks.listen((isNewSelection, source) => this.follow(isNewSelection, source));
  }

  private follow(isNewSelection: boolean, source: unknown): void {
    const { model, marks } = this;
    if (source !== this && (isNewSelection || marks.pointed !== NONE)) {
      if (isNewSelection) this.caret = model.start(marks.selected);
      this.rows.reveal(Math.floor(model.start(marks.current) / BYTES_PER_ROW));
    }
    this.mark();
  }

  private mark(): void {
    const { model, marks } = this;
    this.pane.querySelectorAll<HTMLElement>('[data-at]').forEach((cell) => {
      const position = Number(cell.dataset.at);
      cell.dataset.mark = model.partAt(marks.current, position) ?? '';
      cell.classList.toggle('caret', position === this.caret);
    });
  }

  private makeRow(start: number): HTMLElement {
    const { model } = this;
    const block = model.blocks[model.blockIndexAt(start)];
    const digits = element('span', 'digits');
    const characters = element('span', 'characters');
    characters.setAttribute('aria-hidden', 'true');
    for (let position = start; position < Math.min(start + BYTES_PER_ROW, block.end); position++) {
      const line = model.lineAt(position);
      const part = model.partAt(line, position);
      const isHidden = part === 'content' && model.has(line, Flag.hidden);
      const isUnread = line === NONE || model.has(line, Flag.fault);
      const shownStyle = isUnread ? 'unread' : `is-${part}`;
      const style = isHidden ? 'secret' : shownStyle;
      const byte = model.bytes[position];
      const cells = [element('span', style, isHidden ? '••' : hexOf(byte)), element('span', '', characterOf(byte))];
      for (const cell of cells) cell.dataset.at = String(position);
      digits.append(cells[0]);
      characters.append(cells[1]);
    }
    const row = element('div', start === block.start && start > 0 ? 'row first' : 'row');
    row.append(element('span', 'offset', String(start - block.start)), digits, characters);
    return row;
  }

  private moveTo(position: number): void {
    if (position === NONE) return;
    this.caret = position;
    this.rows.reveal(Math.floor(position / BYTES_PER_ROW));
    this.marks.select(this.model.lineAt(position), this);
    this.mark();
  }

  private onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const page = this.rows.perPage * BYTES_PER_ROW;
    const steps: Record<string, number | undefined> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -BYTES_PER_ROW,
      ArrowDown: BYTES_PER_ROW,
      PageUp: -page,
      PageDown: page,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    this.moveTo(clamp(this.caret + step, 0, this.model.blocks.at(-1)!.end - 1));
  }
}
