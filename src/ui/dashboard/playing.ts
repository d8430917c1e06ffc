import type { Verdict } from '../../actors/journal.js';
import type { Running } from '../../lab/run/run.js';
import { isQuit } from '../../worlds/engines/console/commands.js';
import { remember } from '../../worlds/engines/recent.js';
import type { Scene, Span } from '../../worlds/scene.js';
import type { Controls, Ending } from '../../worlds/world.js';
import { run, runOf, wrap, type Line, type Size } from '../line.js';
import { drawScene } from '../scene.js';
import type { Show } from './show.js';
import { newsOf, statusLine } from './status.js';
import { Timeline } from './timeline.js';
import { block, keyLine, MAX_TYPED, Prompt, rule, type View } from './view.js';

const KEPT_ANSWERS = 40;
const CHAT_HINT = 'type a line; /help lists the commands, and /quit leaves';

/** The screen of a person who plays: what their program knows, and the keys and lines for it. */
export class Playing implements View {
  isClosed = false;
  private member: Running | undefined;
  /** Keys that came before the person's program had started, and so had no meaning yet. */
  private readonly early: string[] = [];
  private readonly prompt = new Prompt('> ');
  /** In a game the keys steer, until Enter opens the line. */
  private isLineOpen = false;
  private lastLine = '';
  private answers: Span[] = [];
  private wasDrawn = false;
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
    if (this.member) for (const key of this.early.splice(0)) this.press(key);
  }

  /** Shows what the person's program cannot know, such as where a file was saved. */
  tell(said: Span): void {
    remember(this.answers, said, KEPT_ANSWERS);
  }

  press(key: string): void {
    if (!this.member && !this.showsHelp && !this.show.isOver) this.early.push(key);
    // Within a line, a tab is a part of what was pasted.
    else if (key === 'tab' && !this.prompt.typed) this.showsTraffic = !this.isTrafficShown;
    else if (key === 'escape') this.escape();
    else if (this.isChat) this.pressInChat(key);
    else this.pressInGame(key);
  }

  draw(size: Size, colour: boolean): Line[] {
    const { show, verdict } = this;
    const { width } = size;
    this.wasDrawn = true;
    const said = [
      ...this.answers.slice(-(size.height >> 1)).flatMap((answer) => wrap([runOf(answer)], width)),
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

  private get isChat(): boolean {
    const { controls } = this;
    return controls.isChat ?? (controls.command !== undefined && !controls.press);
  }

  /** A console shows its messages from the start; a game needs the room for its map. */
  private get isTrafficShown(): boolean {
    return this.showsTraffic ?? !this.controls.press;
  }

  private escape(): void {
    this.prompt.press('ctrl-u');
    [this.isLineOpen, this.showsHelp, this.answers] = [false, false, []];
  }

  private pressInChat(key: string): void {
    if (key === 'left' || key === 'right') this.act((controls) => controls.press?.(key));
    else if (key === 'up') this.prompt.typed ||= this.lastLine;
    else this.type(key);
  }

  private pressInGame(key: string): void {
    if (this.isLineOpen && !this.verdict) {
      this.isLineOpen = key !== 'enter';
      this.type(key);
    } else if (key === 'q') this.isClosed = true;
    else if (key === '?' || this.showsHelp) this.showsHelp = !this.showsHelp;
    else if (this.controls.command && (key === 'enter' || key === '/')) {
      this.isLineOpen = true;
      this.prompt.press(key);
    } else this.act((controls) => controls.press?.(key));
  }

  private type(key: string): void {
    const warn = (text: string): void => this.tell({ text, tone: 'warn' });
    const isDropped = key === 'enter' && this.prompt.isOverfull;
    const line = this.prompt.press(key);
    if (!line && !isDropped) return;
    // The lines of one paste come within a frame, and none may wipe out the answer to another.
    if (this.wasDrawn) [this.answers, this.wasDrawn] = [[], false];
    if (!line) return warn(`not sent: a line has at most ${MAX_TYPED} characters`);
    this.lastLine = this.controls.secretAsked?.() === undefined ? line : '';
    this.isClosed ||= this.isChat && isQuit(line);
    if (this.verdict ?? this.show.isOver) return warn('not sent: this is over, and /quit leaves');
    this.act((controls) => controls.command?.(line)?.split('\n').forEach(warn));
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
      'tab shows or hides the traffic',
      'q leaves, and so does Ctrl-C',
    ];
    return lines.flatMap((line) => wrap([run(` ${line}`)], width));
  }

  private footer(width: number): Line {
    const { prompt } = this;
    const question = this.controls.secretAsked?.();
    if (question !== undefined)
      return new Prompt(`${question}: `, '•'.repeat(prompt.typed.length)).draw(width, '');
    if (this.isChat) return prompt.draw(width, CHAT_HINT);
    if (this.isLineOpen && !this.verdict)
      return prompt.draw(width, 'esc closes this line; then ? is help and q leaves');
    if (this.showsHelp)
      return keyLine(
        [
          `any key ${this.show instanceof Timeline ? 'plays; the game is paused' : 'goes back'}`,
          'q quit',
        ],
        width,
      );
    const { help = [] } = this.controls;
    return keyLine([...(this.verdict ? [] : help), '? help', 'q quit'], width);
  }
}
