import { textOfThrown } from '../../../actors/thrown.js';
import type { Reporter } from '../../../worlds/world.js';
import type { Frame } from '../data.js';
import { applied, deltaOf } from '../delta.js';
import { piecesOf } from './pieces.js';

/** Real milliseconds between two frames, at the scenario's pace. */
const FRAME_MS = 50;
/** A scene may still change after the last entry, as a shot fades, but less and less. */
const IDLE_FRAMES = 20;
const MAX_FRAMES = 4000;
const MAX_CHARACTERS = 8_000_000;
/** The pieces of all frames in full, which is both the work here and the browser's memory. */
const MAX_PIECES = 3_000_000;

/** The scenes of a run, as differences. Whenever they grow too many, it keeps half. */
export class FrameRecorder {
  frames: Frame<string>[] = [];
  /** The least time between two frames, once they have been thinned. */
  thinnedMs = 0;
  private last: readonly string[] = [];
  private dueMs = 0;
  private characters = 0;
  private pieces = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly views: readonly string[],
    private readonly pace: number,
  ) {}

  /** Takes the frames that are due between the last entry and the next. */
  pass(lastMs: number, nextMs: number): void {
    for (let idle = 0; this.dueMs < nextMs; idle++) {
      const atMs = Math.max(this.dueMs, lastMs);
      this.take(atMs);
      // The first frames come faster, so that a run of a few milliseconds has some too.
      const usualMs = Math.min(FRAME_MS * this.pace, Math.max(1, Math.floor(atMs / 40)));
      const stepMs = Math.max(this.thinnedMs, usualMs);
      const idleMs = atMs + stepMs * 2 ** Math.max(0, idle - IDLE_FRAMES);
      this.dueMs = Math.min(idleMs, Math.max(nextMs, atMs + stepMs));
    }
  }

  /** Asks for a frame of exactly this moment. */
  mark(atMs: number): void {
    if (this.thinnedMs === 0) this.dueMs = Math.min(this.dueMs, atMs);
  }

  take(atMs: number): void {
    const pieces = [undefined, ...this.views].flatMap((member) => this.sceneOf(member, atMs));
    this.add(atMs, pieces);
    const { frames, characters } = this;
    if (frames.length > MAX_FRAMES || characters > MAX_CHARACTERS || this.pieces > MAX_PIECES)
      this.thin();
  }

  /** The first and the last frame stay. */
  thin(): void {
    const all = this.frames;
    const endMs = all.at(-1)?.atMs ?? 0;
    this.thinnedMs = Math.ceil(Math.max(2 * this.thinnedMs, (2 * endMs) / all.length, 1));
    [this.frames, this.last, this.characters, this.pieces] = [[], [], 0, 0];
    const slotOf = (frame: Frame<string> | undefined): number =>
      frame ? Math.ceil(frame.atMs / this.thinnedMs) : Infinity;
    let pieces: string[] = [];
    for (const [n, frame] of all.entries()) {
      pieces = applied(pieces, frame.delta);
      if (n === 0 || slotOf(frame) !== slotOf(all[n + 1])) this.add(frame.atMs, pieces);
    }
  }

  private add(atMs: number, pieces: readonly string[]): void {
    const { last } = this;
    this.pieces += pieces.length;
    if (pieces.length === last.length && pieces.every((piece, n) => piece === last[n])) return;
    const delta = deltaOf(last, pieces);
    for (const change of delta) this.characters += typeof change === 'string' ? change.length : 10;
    this.frames.push({ atMs, delta });
    this.last = pieces;
  }

  /** As JSON, since a reporter may go on to change what it returned. */
  private sceneOf(member: string | undefined, atMs: number): string[] {
    const written = (piece: unknown): string => JSON.stringify(piece);
    try {
      return piecesOf(this.reporter.scene(member, atMs)).map(written);
    } catch (error) {
      const text = `The world's scene failed: ${textOfThrown(error)}`;
      return piecesOf([{ kind: 'text', lines: [[{ text, tone: 'bad' }]] }]).map(written);
    }
  }
}
