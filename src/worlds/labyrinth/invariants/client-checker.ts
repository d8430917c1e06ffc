import type { Verdict } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import { beside } from './chart.js';
import { Breach } from './vantage.js';
import { ACTIONS, CommandReader, ReplyReader, type Command, type Reply } from './wire.js';

/** The bots that break the rules on purpose. */
export const RUDE: readonly unknown[] = ['rude', 'tester'];
/** The bots that look before each action. */
const CAREFUL: readonly unknown[] = ['explorer', 'fighter', 'random', 'brawler'];

/** Holds a client to the spec's MUSTs, as far as it can have known. */
export class ClientChecker {
  private readonly commandReader = new CommandReader();
  private readonly replyReader = new ReplyReader();
  private hasSpoken = false;
  private mayLook = false;
  private turns = 0;
  private turnsGivenUp = 0;
  private hasTurn = false;
  private gold = 0;
  private ending: string | undefined;
  /** A client may answer the start of a read before it has come to the rest. */
  private lastRead: { hadTurn: boolean; wasOut: boolean; view?: readonly string[] } = {
    hadTurn: false,
    wasOut: false,
  };

  constructor(
    readonly peer: string,
    private readonly bot: string | undefined,
    /** What it has read is known, and when. Otherwise any message may still be on its way. */
    private readonly isExact: boolean,
  ) {}

  replies(bytes: Buffer): void {
    this.lastRead = { hadTurn: this.hasTurn, wasOut: this.ending === 'LOSE' };
    for (const reply of this.replyReader.read(bytes)) this.told(reply);
  }

  commands(bytes: Buffer): void {
    for (const command of this.commandReader.read(bytes)) {
      const fault = this.faultOf(command);
      if (fault) throw new Breach('sound-client', this, `sent ${quoted(command.line)} ${fault}`);
      this.hasSpoken = true;
      if (command.word === 'ENDTURN') this.turnsGivenUp++;
    }
  }

  /** A bot's own account must agree with what it was sent. */
  finished({ ok, text }: Verdict): void {
    if (!CAREFUL.includes(this.bot)) return;
    const hasPlayed = this.ending !== undefined && this.turns > 0;
    const [, gold = this.gold, turns = this.turns] =
      /(-?\d+) gold(?: in (-?\d+) turns)?/.exec(text) ?? [];
    const isTrue =
      text.startsWith('escaped') === (this.ending === 'WIN') &&
      (ok ? this.ending !== undefined : !hasPlayed) &&
      Number(gold) === this.gold &&
      Number(turns) === this.turns;
    if (!isTrue)
      throw new Breach(
        'sound-client',
        this,
        `says that it ${text}, which its traffic does not show`,
      );
  }

  private told({ word, argument, body }: Reply): void {
    if (word === 'STARTTURN') {
      this.turns++;
      this.hasTurn = this.lastRead.hadTurn = true;
    }
    if (word === 'ENDTURN') this.hasTurn = false;
    if (word === 'STARTTURN' || word === 'CHANGE') this.mayLook = true;
    if (word === 'WIN' || word === 'LOSE') this.ending ??= word;
    if (word === 'TREASUREMOD') this.gold += Number(argument);
    if (word === 'LOOKREPLY') this.lastRead.view = body;
  }

  private faultOf(command: Command): string | undefined {
    const { word } = command;
    const { isExact, lastRead } = this;
    if (word === 'junk' || word === 'blank') return 'which is no command';
    if (word === 'HELLO') return this.hasSpoken ? 'after its first command' : undefined;
    if (word !== 'SHOUT' && isExact && lastRead.wasOut) return 'after LOSE';
    if (!ACTIONS.includes(word))
      return this.mayLook ? undefined : 'before its first STARTTURN or CHANGE';
    if (this.turnsGivenUp >= this.turns || (isExact && !lastRead.hadTurn)) return 'out of turn';
    return isExact && CAREFUL.includes(this.bot) && !isInSight(command, lastRead.view)
      ? 'against its view'
      : undefined;
  }
}

/** Whether the view shows a way for the move, somebody to attack, or something to pick up. */
function isInSight({ word, argument }: Command, view: readonly string[] = []): boolean {
  const centre = { x: view.length >> 1, y: view.length >> 1 };
  const { x, y } = word === 'PICKUP' ? centre : beside(centre, argument);
  const wanted = word === 'MOVE' ? '.GEHSAL' : word === 'ATTACK' ? 'P' : 'GHSAL';
  return word === 'ENDTURN' || wanted.includes(view[y]?.[x] ?? 'X');
}
