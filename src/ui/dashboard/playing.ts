import type { Verdict } from '../../actors/journal.js';
import type { Running } from '../../lab/run/run.js';
import { remember } from '../../worlds/engines/recent.js';
import type { Scene } from '../../worlds/scene.js';
import type { Controls, Ending } from '../../worlds/world.js';
import { run, wrap, type Line, type Size } from '../line.js';
import { drawScene } from '../scene.js';
import type { Show } from './show.js';
import { newsOf, statusLine } from './status.js';
import { Timeline } from './timeline.js';
import { block, keyLine, Prompt, rule, type View } from './view.js';

const KEPT_ANSWERS = 40;

/** The screen of a person who plays: what their program knows, and the keys and lines for it. */
export class Playing implements View {
  isClosed = false;
  private member: Running | undefined;
  private prompt: Prompt | undefined;
  private answers: string[] = [];
  private showsTraffic: boolean | undefined;

  constructor(
    private readonly show: Show,
    private readonly name: string,
    private showsHelp = false,
  ) {}

  /** How a game's round has ended, if it has. */
  get ending(): Ending | undefined {
    const { verdict, show } = this;
    const own = this.controls.ending?.();
    if (own || !(verdict ?? show.isOver)) return own;
    return {
      result: 'undecided',
      text: verdict ? `${this.name}: ${verdict.text}` : 'The game is over.',
    };
  }

  get scene(): Scene {
    return this.controls.scene?.() ?? [];
  }

  tick(realMs: number): void {
    const { show } = this;
    // Help pauses a local game, though not before the person's program has started.
    if (show instanceof Timeline) show.paused = this.showsHelp && this.member !== undefined;
    show.tick(this.showsHelp ? 0 : realMs);
    // Kept, so that the last scene stays when the run is over.
    this.member = this.show.run?.running.get(this.name) ?? this.member;
  }

  press(key: string): void {
    const { controls } = this;
    if (key === 'tab') this.showsTraffic = !this.isTrafficShown;
    else if (key === 'escape') [this.prompt, this.showsHelp, this.answers] = [undefined, false, []];
    else if (this.prompt && !this.verdict) this.type(this.prompt.press(key));
    else if (key === 'q') this.isClosed = true;
    else if (key === '?' || this.showsHelp) this.showsHelp = !this.showsHelp;
    else if (controls.command && (key === 'enter' || key === '/' || !controls.press)) {
      this.prompt = new Prompt('> ');
      this.prompt.press(key);
    } else this.act((playing) => playing.press?.(key));
  }

  draw(size: Size, colour: boolean): Line[] {
    const { show, verdict } = this;
    const { width } = size;
    const said = [
      ...this.answers
        .slice(-(size.height >> 1))
        .flatMap((answer) => wrap([run(answer, 'warn')], width)),
      ...(verdict ? [[run(`${this.name} ${verdict.text}`, verdict.ok ? 'good' : 'bad')]] : []),
      // A reporter that has seen one side knows no more than the verdict says.
      ...(show.monitor.isChecking ? newsOf(show) : []),
    ].slice(-(size.height >> 1));
    const rows = Math.max(3, Math.floor(size.height / 5));
    const traffic = this.isTrafficShown
      ? [
          rule('Traffic', width),
          ...block(show.traffic.draw(this.name, false, { width, height: rows }), rows),
        ]
      : [];
    const height = size.height - 2 - said.length - traffic.length;
    const main = this.showsHelp
      ? this.help(width)
      : drawScene(this.scene, { width, height }, colour);
    return [
      statusLine(show, width),
      ...block(main, height),
      ...said,
      ...traffic,
      this.footer(width),
    ];
  }

  private get controls(): Controls {
    return this.member?.controls ?? {};
  }

  private get verdict(): Verdict | undefined {
    return this.show.run?.verdicts.get(this.name);
  }

  /** A console shows its messages from the start; a game needs the room for its map. */
  private get isTrafficShown(): boolean {
    return this.showsTraffic ?? !this.controls.press;
  }

  private type(line: string | undefined): void {
    if (line === undefined) return;
    this.answers = [];
    if (this.controls.press) this.prompt = undefined;
    if (line === '') return;
    this.act((controls) => {
      for (const answer of controls.command?.(line)?.split('\n') ?? [])
        remember(this.answers, answer, KEPT_ANSWERS);
    });
  }

  private act(action: (controls: Controls) => void): void {
    if (!this.show.isOver) this.member?.host.guard(() => action(this.controls));
  }

  private help(width: number): Line[] {
    const { help = [] } = this.controls;
    const { goal = [] } = this.show.plan.worldModule.player ?? {};
    const lines = [
      ...(goal.length > 0 ? ['', ...goal, ''] : []),
      ...help,
      '',
      ...(this.controls.command && !this.controls.press
        ? ['enter opens the line for typing, and esc closes it']
        : []),
      'tab shows or hides the traffic',
      'q leaves, and so does Ctrl-C',
    ];
    return lines.flatMap((line) => wrap([run(` ${line}`)], width));
  }

  private footer(width: number): Line {
    if (this.prompt && !this.verdict)
      return this.prompt.draw(width, 'esc closes this line; then ? is help and q leaves');
    if (this.showsHelp)
      return keyLine(
        [
          `any key ${this.show instanceof Timeline ? 'plays; the game is paused' : 'goes back'}`,
          'q quit',
        ],
        width,
      );
    const { help = [] } = this.controls;
    const own = this.controls.press ? help : ['enter type a line', ...help];
    return keyLine([...(this.verdict ? [] : own), '? help', 'q quit'], width);
  }
}
