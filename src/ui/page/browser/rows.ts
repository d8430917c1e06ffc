import { element } from './dom.js';

/** Rows beyond each edge that are drawn too. */
const MARGIN = 3;

/** A long list of rows of one height, of which only those in view exist. It follows a current row. */
export class RowList<T> {
  readonly element: HTMLElement;
  private readonly content = element('div');
  private readonly drawn = new Map<number, HTMLElement>();
  private items: readonly T[] = [];
  private current = -1;
  private rowOf = (_item: T): HTMLElement => element('div');

  constructor(
    label: string,
    private readonly rowHeight: number,
  ) {
    this.element = element(
      'div',
      { class: 'rows scrolls', tabindex: 0, role: 'group', 'aria-label': label },
      this.content,
    );
    this.element.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.reveal()).observe(this.element);
  }

  fill(items: readonly T[], rowOf: (item: T) => HTMLElement): void {
    [this.items, this.rowOf] = [items, rowOf];
    this.drawn.clear();
    this.content.replaceChildren();
    this.content.style.height = `${items.length * this.rowHeight}px`;
    this.reveal();
  }

  follow(current: number): void {
    if (current === this.current) return;
    this.current = current;
    this.reveal();
  }

  /** What led up to the current row matters more than what follows, so that gets the most room. */
  private reveal(): void {
    const { element: list, rowHeight, current } = this;
    list.scrollTop = (current + 1) * rowHeight - 0.75 * list.clientHeight;
    this.draw();
  }

  private draw(): void {
    const { element: list, rowHeight, drawn, current } = this;
    const first = Math.max(0, Math.floor(list.scrollTop / rowHeight) - MARGIN);
    const end = first + Math.ceil(list.clientHeight / rowHeight) + 2 * MARGIN;
    for (const [index, row] of drawn) {
      if (index >= first && index < end) continue;
      row.remove();
      drawn.delete(index);
    }
    for (const [n, item] of this.items.slice(first, end).entries()) {
      const index = first + n;
      const row = drawn.get(index) ?? this.content.appendChild(this.rowOf(item));
      drawn.set(index, row);
      Object.assign(row.style, { top: `${index * rowHeight}px`, height: `${rowHeight}px` });
      row.classList.toggle('current', index === current);
      row.classList.toggle('future', index > current);
    }
  }
}
