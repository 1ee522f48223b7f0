import { clamp, element } from './dom.js';

/** As `--row` in style.css. */
const ROW_HEIGHT = 22;
/** Browsers cut an element off at 17 million pixels or more. A longer list scrolls by more than a pixel for each. */
const MAX_HEIGHT = 8_000_000;

/** A scrolling list that has elements only for the rows in view. */
export class Rows {
  private count = 0;
  /** How far the list is scrolled, in pixels of its full height. */
  private top = 0;
  private scrollTop = 0;
  private readonly track = element('div', 'track');
  private readonly view = element('div', 'view');

  constructor(
    private readonly pane: HTMLElement,
    private readonly makeRow: (row: number) => HTMLElement,
    private readonly onDrawn: () => void,
  ) {
    this.track.append(this.view);
    pane.append(this.track);
    pane.addEventListener('scroll', () => {
      if (pane.scrollTop === this.scrollTop) return;
      this.scrollTop = pane.scrollTop;
      this.top = this.scrollTop * this.scale();
      this.draw();
    });
    new ResizeObserver(() => this.scrollTo(this.top)).observe(pane);
  }

  get perPage(): number {
    return Math.max(1, Math.floor(this.pane.clientHeight / ROW_HEIGHT) - 1);
  }

  setCount(count: number): void {
    this.count = count;
    this.track.style.height = `${Math.min(count * ROW_HEIGHT, MAX_HEIGHT)}px`;
    this.scrollTo(this.top);
  }

  /** Brings a row into view: by a step if it is near, and else with rows around it. */
  reveal(row: number): void {
    const height = this.pane.clientHeight;
    const above = this.top - row * ROW_HEIGHT;
    const below = (row + 1) * ROW_HEIGHT - (this.top + height);
    if (Math.max(above, below) > 2 * ROW_HEIGHT) this.scrollTo(row * ROW_HEIGHT - height / 3);
    else if (above > 0) this.scrollTo(this.top - above);
    else if (below > 0) this.scrollTo(this.top + below);
  }

  private scrollTo(top: number): void {
    this.top = clamp(top, 0, this.count * ROW_HEIGHT - this.pane.clientHeight);
    // The old rows would hold the pane open at their place.
    this.view.replaceChildren();
    this.pane.scrollTop = this.top / this.scale();
    this.scrollTop = this.pane.scrollTop;
    this.draw();
  }

  private scale(): number {
    const { clientHeight } = this.pane;
    return Math.max(1, (this.count * ROW_HEIGHT - clientHeight) / (MAX_HEIGHT - clientHeight));
  }

  private draw(): void {
    const first = Math.floor(this.top / ROW_HEIGHT);
    const end = Math.min(this.count, Math.ceil((this.top + this.pane.clientHeight) / ROW_HEIGHT));
    const rows = Array.from({ length: Math.max(0, end - first) }, (_, index) => this.makeRow(first + index));
    this.view.style.top = `${this.scrollTop - (this.top % ROW_HEIGHT)}px`;
    this.view.replaceChildren(...rows);
    this.onDrawn();
  }
}
