import type { RunData } from '../data.js';
import { clamp } from './search.js';

/** At its first speed a run takes at least this long to watch. */
const SHORTEST_MS = 4000;
const SPEED_FACTORS = [0.1, 0.25, 0.5, 1, 2, 4, 10, 50];
/** A tab that was hidden does not catch up. */
const LONGEST_TICK_MS = 250;

/** Where the viewer is in the run, and whom they follow. Every view is drawn from this alone. */
export class Playhead {
  nowMs = 0;
  isPlaying = false;
  actor: string | undefined;
  /** Which of the actor's machines is shown, if the viewer has chosen. */
  machine: string | undefined;
  /** Virtual seconds a real second. */
  speed: number;
  readonly speeds: readonly number[];
  readonly endMs: number;
  private readonly listeners: (() => void)[] = [];
  private request = 0;

  constructor({ endMs, pace }: RunData) {
    const rounded = (speed: number): number => Number(speed.toPrecision(2));
    this.endMs = endMs;
    const fitting = Number((endMs / SHORTEST_MS).toPrecision(1));
    this.speed = rounded(Math.min(pace, fitting || pace));
    this.speeds = SPEED_FACTORS.map((factor) => rounded(factor * this.speed));
  }

  /** The listener is called at once, and after every change. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  seek(atMs: number): void {
    this.nowMs = clamp(atMs, 0, this.endMs);
    this.changed();
  }

  stopAt(atMs: number): void {
    this.isPlaying = false;
    this.seek(atMs);
  }

  toggle(): void {
    if (this.isPlaying) return this.stopAt(this.nowMs);
    this.isPlaying = true;
    this.seek(this.nowMs < this.endMs ? this.nowMs : 0);
    cancelAnimationFrame(this.request);
    this.tickAfter(performance.now());
  }

  select(actor: string | undefined, machine?: string): void {
    [this.actor, this.machine] = [actor, machine];
    this.changed();
  }

  setSpeed(speed: number | undefined): void {
    this.speed = speed ?? this.speed;
    this.changed();
  }

  private tickAfter(beforeMs: number): void {
    this.request = requestAnimationFrame((realMs) => {
      if (!this.isPlaying) return;
      const nextMs = this.nowMs + clamp(realMs - beforeMs, 0, LONGEST_TICK_MS) * this.speed;
      if (nextMs >= this.endMs) return this.stopAt(this.endMs);
      this.seek(nextMs);
      this.tickAfter(realMs);
    });
  }

  private changed(): void {
    for (const listener of this.listeners) listener();
  }
}
