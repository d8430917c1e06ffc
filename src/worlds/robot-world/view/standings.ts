import { Marks, type Mark } from '../../engines/marks.js';
import { rememberKey } from '../../engines/recent.js';
import { nameKey, type Kit, type Launch, type Request, type State } from '../codec/messages.js';
import { UNLAUNCHED } from './memory.js';

/** Beyond the run's own robots, the strangers that are remembered. */
const MAX_STRANGERS = 1000;

/** The kind of robot that launches, looks and leaves. */
export const SCOUT = 'scout';

export interface Fighter {
  readonly name: string;
  readonly mark: Mark;
  state: State;
  /** Known once it is launched. */
  kit?: Kit;
  /** The connection that launched it. */
  link?: string;
  hits: number;
  kills: number;
  /** When it was last hit. */
  hitMs?: number;
  /** How and when it went out, in a word. */
  out?: { readonly how: string; readonly atMs: number };
}

export function inPlay({ kit, out }: Fighter): boolean {
  return kit !== undefined && !out;
}

/** Who is still in the fight, and who has done best. */
export class Standings {
  /** In a fight that the run's own robots do not decide: the one that was left after a death. */
  roundWinner: Fighter | undefined;
  private readonly fighters = new Map<string, Fighter>();
  /** The run's own robots that are not out, launched or not. */
  private readonly standing: Set<string>;
  private readonly contenders: ReadonlySet<string>;
  private readonly marks: Marks;

  constructor(contenders: readonly string[]) {
    this.contenders = new Set(contenders.map(nameKey));
    this.standing = new Set(this.contenders);
    this.marks = new Marks(contenders);
    for (const name of contenders) this.of(name);
  }

  get all(): Fighter[] {
    return [...this.fighters.values()];
  }

  /** So few that each one's coming is news. */
  get isSmall(): boolean {
    return this.contenders.size <= 4;
  }

  get isDecided(): boolean {
    return this.contenders.size > 1 && this.standing.size <= 1;
  }

  /** Whether this launch only comes to look at a fight among others. */
  isScouting({ robot, kind, shots }: Launch & Request): boolean {
    const isOutsider = this.contenders.size > 0 && !this.contenders.has(nameKey(robot));
    return isOutsider && kind === SCOUT && shots === 0;
  }

  find(name: string): Fighter | undefined {
    return this.fighters.get(nameKey(name));
  }

  of(name: string): Fighter {
    const known = this.find(name);
    if (known) return known;
    const fighter = { name, mark: this.marks.of(name), state: UNLAUNCHED, hits: 0, kills: 0 };
    return rememberKey(this.fighters, nameKey(name), fighter, this.contenders.size + MAX_STRANGERS);
  }

  enter(fighter: Fighter): void {
    [fighter.kit, fighter.out, this.roundWinner] = [fighter.state, undefined, undefined];
    if (this.contenders.has(nameKey(fighter.name))) this.standing.add(nameKey(fighter.name));
  }

  /** False if it was out already. */
  eliminate(fighter: Fighter, how: string, atMs: number): boolean {
    if (fighter.out) return false;
    fighter.out = { how, atMs };
    this.standing.delete(nameKey(fighter.name));
    if (this.contenders.size <= 1 && how !== 'left' && how !== 'purged') {
      const [first, second] = this.all.filter(inPlay);
      if (!second) this.roundWinner = first;
    }
    return true;
  }

  /**
   * The longer in the fight the better; then more kills, hits and shields. Equals share a place,
   * as do all that were never launched.
   */
  places(): { fighter: Fighter; place: number }[] {
    const ranked = this.all.sort(byMerit);
    let place = 1;
    return ranked.map((fighter, index) => {
      if (byMerit(ranked[index - 1] ?? fighter, fighter) !== 0) place = index + 1;
      return { fighter, place };
    });
  }

  winner(): Fighter | undefined {
    const [first, second] = this.places();
    return second && second.place > 1 ? first?.fighter : undefined;
  }
}

function byMerit(a: Fighter, b: Fighter): number {
  const lasted = ({ out, kit }: Fighter): number =>
    kit === undefined ? -1 : (out?.atMs ?? Number.MAX_SAFE_INTEGER);
  return (
    lasted(b) - lasted(a) ||
    b.kills - a.kills ||
    b.hits - a.hits ||
    b.state.shields - a.state.shields
  );
}
