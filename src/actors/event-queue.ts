import type { Clock, Timer } from './clock.js';

class Slot implements Timer {
  /** Position in the heap, or -1 once it has run or was cancelled. */
  index = -1;

  constructor(
    private readonly queue: EventQueue,
    readonly dueMs: number,
    readonly order: number,
    readonly run: () => void,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }

  precedes(other: Slot): boolean {
    return this.dueMs < other.dueMs || (this.dueMs === other.dueMs && this.order < other.order);
  }
}

/**
 * Virtual time: a heap ordered by (time, insertion). Nearly every time-out is cancelled before it
 * fires, so slots know their position and leave at once.
 */
export class EventQueue implements Clock {
  private readonly heap: Slot[] = [];
  private nowMs = 0;
  private inserted = 0;

  now(): number {
    return this.nowMs;
  }

  after(delayMs: number, run: () => void): Timer {
    const dueMs = delayMs > 0 ? this.nowMs + delayMs : this.nowMs;
    const slot = new Slot(this, dueMs, this.inserted++, run);
    this.settle(slot, this.heap.length);
    return slot;
  }

  /** When the next event is due, if there is one. */
  get nextMs(): number | undefined {
    return this.heap[0]?.dueMs;
  }

  /** Runs the next event, and says whether there was one. */
  step(): boolean {
    const slot = this.heap[0];
    if (!slot) return false;
    this.remove(slot);
    this.nowMs = slot.dueMs;
    slot.run();
    return true;
  }

  /** Runs all that is due by `timeMs`, and leaves the clock there. */
  runUntil(timeMs: number): void {
    while ((this.nextMs ?? Infinity) <= timeMs && this.step());
    if (timeMs !== Infinity) this.nowMs = Math.max(this.nowMs, timeMs);
  }

  remove(slot: Slot): void {
    if (slot.index < 0) return;
    const last = this.heap.pop();
    if (last && last !== slot) this.settle(last, slot.index);
    slot.index = -1;
  }

  /** Moves a slot up or down from the hole at `index` to where it belongs. */
  private settle(slot: Slot, index: number): void {
    const { heap } = this;
    while (index > 0) {
      const parent = heap[(index - 1) >> 1];
      if (!parent || !slot.precedes(parent)) break;
      index = this.move(parent, index);
    }
    while (2 * index + 1 < heap.length) {
      const left = heap[2 * index + 1];
      const right = heap[2 * index + 2];
      const child = left && right?.precedes(left) ? right : left;
      if (!child?.precedes(slot)) break;
      index = this.move(child, index);
    }
    this.move(slot, index);
  }

  private move(slot: Slot, to: number): number {
    const from = slot.index;
    this.heap[to] = slot;
    slot.index = to;
    return from;
  }
}
