import type { Verdict } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Member } from '../../checker.js';
import type { Settings } from '../settings.js';
import { beside } from './chart.js';
import type { HeraldChecker } from './herald-checker.js';
import { Breach } from './vantage.js';
import { ACTIONS, CommandReader, ReplyReader, type Command, type Reply } from './wire.js';

/** The bots that break the rules on purpose. */
export const RUDE: readonly unknown[] = ['rude', 'tester'];
/** The bots that look before each action. */
const CAREFUL: readonly unknown[] = [
  'explorer',
  'fighter',
  'random',
  'brawler',
  'herald',
  'champion',
];

/** Holds a client to the spec's MUSTs, as far as it can have known. */
export class ClientChecker {
  readonly peer: string;
  private readonly bot: string | undefined;
  private readonly commandReader = new CommandReader();
  private readonly replyReader = new ReplyReader();
  private hasSpoken = false;
  private mayLook = false;
  private turns = 0;
  private turnsGivenUp = 0;
  private hasTurn = false;
  private gold = 0;
  private wounds = 0;
  private isLooking = false;
  /** When one of our bots must have sent its next command. */
  private nextCommandMs = Infinity;
  private ending: string | undefined;
  /** A client may answer the start of a read before it has come to the rest. */
  private lastRead: { hadTurn: boolean; wasOut: boolean; view?: readonly string[] } = {
    hadTurn: false,
    wasOut: false,
  };

  constructor(
    private readonly member: Member<Settings>,
    /** What it has read is known, and when. Otherwise any message may still be on its way. */
    private readonly isExact: boolean,
    private readonly herald?: HeraldChecker,
  ) {
    ({ name: this.peer, bot: this.bot } = member);
  }

  replies(bytes: Buffer, t: number): void {
    if (this.isExact && t > this.nextCommandMs + 1) {
      throw new Breach('makes-headway', this, 'sat idle when it could go on');
    }
    this.lastRead = { hadTurn: this.hasTurn, wasOut: this.ending === 'LOSE' };
    for (const reply of this.replyReader.read(bytes)) {
      this.told(reply);
      this.herald?.told(reply);
      this.nextCommandMs = this.deadlineAfter(reply, t);
    }
  }

  commands(bytes: Buffer): void {
    for (const command of this.commandReader.read(bytes)) {
      const fault = this.faultOf(command);
      if (fault) throw new Breach('sound-client', this, `sent ${quoted(command.line)} ${fault}`);
      this.herald?.sent(command);
      this.hasSpoken = true;
      this.isLooking ||= command.word === 'LOOK';
      this.nextCommandMs = Infinity;
      if (command.word === 'ENDTURN') this.turnsGivenUp++;
    }
  }

  /** A bot's own account must agree with what it was sent. */
  finished({ ok, text }: Verdict): void {
    if (!CAREFUL.includes(this.bot)) return;
    const hasPlayed = this.ending !== undefined && this.turns > 0;
    const [, gold = this.gold, turns = this.turns] =
      /(-?\d+) gold(?: in (-?\d+) turns?)?$/.exec(text) ?? [];
    const isTrue =
      text.startsWith('escaped') === (this.ending === 'WIN') &&
      /^(was|were) killed$/.test(text) ===
        (this.ending === 'LOSE' && this.wounds >= this.member.settings.hitPoints) &&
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
    if (word === 'HITMOD') this.wounds -= Number(argument);
    if (word === 'LOOKREPLY') [this.lastRead.view, this.isLooking] = [body, false];
  }

  /** In its turn a careful bot thinks, looks, and then acts at once. A newcomer looks when it may. */
  private deadlineAfter({ word }: Reply, t: number): number {
    if (this.bot === 'newcomer') return this.mayLook && !this.hasSpoken ? t : Infinity;
    if (!CAREFUL.includes(this.bot) || !this.hasTurn || this.isLooking || this.ending)
      return Infinity;
    if (word === 'LOOKREPLY') return t;
    const isCue = word === 'STARTTURN' || word === 'SUCCEED' || word === 'FAIL';
    return isCue ? t + this.member.settings.think : this.nextCommandMs;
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
    const { view = [] } = lastRead;
    const isOnExit = view[view.length >> 1]?.[view.length >> 1] === 'E';
    if (word === 'ENDTURN' && this.bot === 'champion' && isOnExit) return undefined;
    return isExact && CAREFUL.includes(this.bot) && !isInSight(command, view)
      ? 'against its view'
      : undefined;
  }
}

/** Whether the view shows a way, a target or an item for the action. To give up the turn, no way. */
function isInSight(
  { word, argument }: Pick<Command, 'word' | 'argument'>,
  view: readonly string[],
): boolean {
  const centre = { x: view.length >> 1, y: view.length >> 1 };
  if (word === 'ENDTURN')
    return ![...'NESW'].some((way) => isInSight({ word: 'MOVE', argument: way }, view));
  const { x, y } = word === 'PICKUP' ? centre : beside(centre, argument);
  const wanted = word === 'MOVE' ? '.GEHSAL' : word === 'ATTACK' ? 'P' : 'GHSAL';
  return wanted.includes(view[y]?.[x] ?? 'X');
}
