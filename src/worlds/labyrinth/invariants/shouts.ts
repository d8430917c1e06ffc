import { quoted } from '../../../actors/printable.js';
import type { PlayerModel } from './model.js';
import { Breach, type Vantage } from './vantage.js';
import type { Reply } from './wire.js';

interface Shout {
  readonly from: PlayerModel;
  readonly text: string;
  readonly sinceMs: number;
}

/** The shouts that one player has yet to hear. The spec lets a server choose who does; ours tells all. */
export class ShoutChecker {
  private unheard: Shout[] = [];
  /** From the FROM before a MESSAGE, in the later dialect. */
  private speaker: string | undefined;

  constructor(private readonly vantage: Vantage) {}

  get isEmpty(): boolean {
    return this.unheard.length === 0;
  }

  expect(from: PlayerModel, text: string): void {
    this.unheard.push({ from, text, sinceMs: this.vantage.nowMs });
  }

  /** Any other MESSAGE is the server's own, and may say what it likes. Ours has none. */
  hear(listener: PlayerModel, { word, argument }: Reply, isOut: boolean): void {
    const { speaker } = this;
    this.speaker = word === 'FROM' ? argument : undefined;
    const [shout] = this.unheard;
    if (word === 'FROM') return;
    if (!shout || !argument.endsWith(shout.text)) {
      if (!this.vantage.isOurs) return;
      throw new Breach(
        'shouts-heard',
        listener,
        `heard ${quoted(argument)}, which no other player shouted`,
      );
    }
    this.unheard.shift();
    const { from, text } = shout;
    const { isOurs, settings, saw } = this.vantage;
    const prefix = /^(.+): $/.exec(argument.slice(0, -text.length))?.[1];
    const isLater = settings.dialect === 'later';
    const name = (isOurs ? (isLater ? speaker : prefix) : (speaker ?? prefix))?.trimEnd();
    // FROM is not among what the dead may be sent.
    if (isOurs && !(isLater && isOut) && (!name || name !== (from.name ?? name))) {
      throw new Breach('shouts-heard', listener, `was not told who shouted ${quoted(text)}`);
    }
    if (from.name !== undefined || name === undefined) return;
    const others = [...from.game.connected].filter((other) => other !== from);
    const usual = `Player ${from.order + 1}`;
    if (others.some((other) => other.name === usual)) saw('a default name gives way');
    else if (isOurs && name !== usual) {
      throw new Breach('unique-name', from, `was named ${quoted(name)}, though ${usual} was free`);
    }
    const namesake = others.find((other) => (other.name ?? other.defaultName) === name);
    from.defaultName = name;
    // Where some shouts go unheard, this one may be the namesake's own.
    if (namesake && !this.unheard.some((later) => later.from === namesake && later.text === text)) {
      throw new Breach('unique-name', from, `was named ${quoted(name)}, as ${namesake.peer} is`);
    }
  }

  checkTime(listener: PlayerModel): void {
    this.unheard = this.unheard.filter(({ text, sinceMs }) => {
      if (!this.vantage.isOverdue(sinceMs)) return true;
      if (!this.vantage.isOurs) return false;
      throw new Breach('shouts-heard', listener, `did not hear the shout ${quoted(text)}`);
    });
  }
}
