import type { Ending } from '../../worlds/world.js';
import { run, wrap, type Line, type Size } from '../line.js';
import { drawScene } from '../scene.js';
import { Playing } from './playing.js';
import type { Show } from './show.js';
import { newsOf, statusLine } from './status.js';
import { Timeline } from './timeline.js';
import { block, keyLine, type View } from './view.js';

const TONES = { won: 'good', lost: 'bad', undecided: 'warn' } as const;

/** A game that a person plays round after round: its opening, its endings and the score. */
export class Rounds implements View {
  private show: Show;
  private playing: Playing;
  private ending: Ending | undefined;
  private readonly score = { won: 0, lost: 0, undecided: 0 };
  private round = 1;
  private hasLeft = false;

  /** `start` begins the nth round. A local game opens paused, on the goal and the keys. */
  constructor(
    private readonly name: string,
    private readonly start: (round: number) => Show,
  ) {
    this.show = start(this.round);
    this.playing = new Playing(this.show, name, this.show instanceof Timeline);
  }

  get isClosed(): boolean {
    return this.hasLeft || this.playing.isClosed;
  }

  tick(realMs: number): void {
    this.playing.tick(realMs);
    if (this.ending) return;
    this.ending = this.playing.ending;
    if (this.ending) this.score[this.ending.result]++;
  }

  press(key: string): void {
    if (!this.ending) return this.playing.press(key);
    if (key === 'q') this.hasLeft = true;
    if (key !== 'n') return;
    this.ending = undefined;
    this.show = this.start(++this.round);
    this.playing = new Playing(this.show, this.name);
  }

  draw({ width, height }: Size, colour: boolean): Line[] {
    const { show, ending } = this;
    const score = this.scoreLine();
    if (!ending) return [...this.playing.draw({ width, height: height - 1 }, colour), score];
    const isLocal = show instanceof Timeline;
    const said = [
      ...wrap([run(ending.text, TONES[ending.result])], width),
      ...(isLocal ? newsOf(show).slice(0, 1) : []),
      score,
    ];
    const size = { width, height: height - said.length - 2 };
    // The rest of a local game may be watched whole. Online there is only what the client saw.
    const scene = isLocal ? show.monitor.reporter.scene(undefined, show.nowMs) : this.playing.scene;
    return [
      statusLine(show, width),
      ...block(drawScene(scene, size, colour), size.height),
      ...said,
      keyLine(['n next round', 'q quit'], width),
    ];
  }

  private scoreLine(): Line {
    const { won, lost, undecided } = this.score;
    const open = undecided > 0 ? `, ${undecided} undecided` : '';
    return [
      run(`${this.name}, round ${this.round}. So far: ${won} won, ${lost} lost${open}`, 'accent'),
    ];
  }
}
