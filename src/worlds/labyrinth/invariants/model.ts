import type { Point } from '../../scene.js';
import type { Chart } from './chart.js';
import type { Dues } from './dues.js';
import type { Vantage } from './vantage.js';
import type { Reply } from './wire.js';

export interface PlayerModel {
  readonly peer: string;
  readonly game: GameModel;
  /** In order of joining, from 0. */
  readonly order: number;
  /** `?` is a piece that it picked up unseen. */
  readonly gear: string[];
  chart: Chart;
  at: Point;
  hitPoints: number;
  gold: number;
  /** What it said in HELLO. */
  name?: string;
  /** What the server called it, if it said none. */
  defaultName?: string;
}

/**
 * What an action did, where the chart cannot say: the next message tells, or else that none comes.
 * It returns false to wait for a later one.
 */
type Question = (answer?: Reply & { readonly to: PlayerModel }) => boolean;

/** Each is 0 or 1: whether the player surely has the gear, and whether it may. */
export function has({ gear }: PlayerModel, item: string): { least: number; most: number } {
  const least = Number(gear.includes(item));
  return { least, most: least || Number(gear.includes('?')) };
}

/** A view is a square, less the cells that are over one step beyond its radius. */
export function isInView(dx: number, dy: number, radius: number): boolean {
  const across = Math.abs(dx);
  const down = Math.abs(dy);
  return Math.max(across, down, across + down - 1) <= radius;
}

/** One game: who is in it, where they stand, and whose turn it is. */
export class GameModel {
  /** In order of joining. The game is over when there are none. */
  living: PlayerModel[] = [];
  /** With those who stay on to shout. */
  readonly connected = new Set<PlayerModel>();
  joined = 0;
  holder: PlayerModel | undefined;
  actionPoints = 0;
  /** Refused actions in this turn. Some servers take a point for each. */
  refusals = 0;
  question: { readonly ask: Question; readonly sinceMs: number } | undefined;
  /** While the first turn waits for more players: when it must start without them. */
  private lobbyEndMs: number | undefined;
  private turnStartMs = 0;
  /** Who is owed STARTTURN. */
  private next: PlayerModel | undefined;

  constructor(
    readonly vantage: Vantage,
    readonly dues: Dues,
    readonly goal: number,
  ) {}

  join(peer: string, chart: Chart, at: Point): PlayerModel {
    const { hitPoints } = this.vantage.settings;
    const player = {
      peer,
      game: this,
      order: this.joined++,
      chart,
      at,
      hitPoints,
      gold: 0,
      gear: [],
    };
    this.living.push(player);
    this.connected.add(player);
    this.stir(player, at);
    const { settings, isOurs, nowMs, end } = this.vantage;
    const isFirst = this.living.length === 1;
    const isShort = this.living.length < settings.players;
    if (isFirst && isShort && settings.lobby > 0 && end === 'server')
      this.lobbyEndMs = nowMs + settings.lobby;
    if (isFirst && this.lobbyEndMs === undefined) this.passTurn(player);
    else if (isOurs) this.dues.owe(player, 'CHANGE');
    if (!isShort) this.closeLobby();
    return player;
  }

  /** Negative while the first turn must still wait, and once the wait is over. */
  get lobbyOvertimeMs(): number {
    return Math.round(this.vantage.nowMs - (this.lobbyEndMs ?? Infinity));
  }

  closeLobby(): void {
    if (this.lobbyEndMs === undefined) return;
    this.lobbyEndMs = undefined;
    this.passTurn({ order: -1 });
  }

  /** The living whose place on this player's chart is not known. */
  strangersTo({ chart }: PlayerModel): PlayerModel[] {
    return this.living.filter((other) => other.chart !== chart);
  }

  hasStrangersTo({ chart }: PlayerModel): boolean {
    return this.living.some((other) => other.chart !== chart);
  }

  chartsBeside(player: PlayerModel): Iterable<Chart> {
    if (!this.hasStrangersTo(player)) return [];
    return new Set(this.strangersTo(player).map(({ chart }) => chart));
  }

  occupant({ chart }: PlayerModel, { x, y }: Point): PlayerModel | undefined {
    return this.living.find((each) => each.at.x === x && each.at.y === y && each.chart === chart);
  }

  /** Undefined where that cannot be known. */
  isOccupied(player: PlayerModel, cell: Point): boolean | undefined {
    if (this.occupant(player, cell)) return true;
    const { tiles, stranger } = player.chart.at(cell);
    if (tiles === '#') return false;
    if (this.vantage.end === 'client') return undefined;
    if (!this.hasStrangersTo(player)) return false;
    return stranger?.stirs === player.chart.stirs ? stranger.isThere : undefined;
  }

  /** A stranger turns out to stand at this cell of the player's chart. */
  meet({ chart }: PlayerModel, stranger: PlayerModel, cell: Point): void {
    const { chart: other, at } = stranger;
    const place = ({ x, y }: Point): Point => ({ x: x - at.x + cell.x, y: y - at.y + cell.y });
    chart.absorb(other, place);
    for (const each of this.living) {
      if (each.chart === other) Object.assign(each, { chart, at: place(each.at) });
    }
  }

  /** CHANGE for the others who can see one of the cells. */
  change(actor: PlayerModel, ...cells: Point[]): void {
    for (const other of this.living) {
      if (other === actor || other.chart !== actor.chart) continue;
      const radius = this.vantage.settings.viewRadius + has(other, 'L').least;
      const sees = ({ x, y }: Point): boolean => isInView(x - other.at.x, y - other.at.y, radius);
      if (cells.some(sees)) this.dues.owe(other, 'CHANGE');
    }
  }

  /** A player has come to, or gone from, these cells. */
  stir(actor: PlayerModel, ...cells: Point[]): void {
    this.change(actor, ...cells);
    for (const chart of this.chartsBeside(actor)) chart.stirs++;
  }

  /** The dead drop their gold. Whether those who leave do, and what it covers, is a server's choice. */
  remove(player: PlayerModel): void {
    const { chart, at, gold, hitPoints } = player;
    const { isOurs } = this.vantage;
    const square = chart.at(at);
    square.mostGold += gold;
    if (isOurs || (hitPoints <= 0 && square.tiles === '.')) square.leastGold += gold;
    for (const other of this.chartsBeside(player)) other.mayHaveGained(gold);
    this.stir(player, ...(isOurs || hitPoints <= 0 ? [at] : []));
    this.living = this.living.filter((other) => other !== player);
    if (this.holder === player) this.vantage.saw('the turn’s holder leaves');
    if (this.holder === player || this.next === player) this.passTurn(player);
  }

  finish(winner?: PlayerModel): void {
    for (const player of this.living) this.dues.owe(player, player === winner ? 'WIN' : 'LOSE');
    [this.living, this.holder] = [[], undefined];
  }

  startTurn(player: PlayerModel, startMs: number): void {
    [this.holder, this.next, this.turnStartMs, this.refusals] = [player, undefined, startMs, 0];
    this.actionPoints = Math.max(1, this.vantage.settings.actionPoints - player.gear.length);
  }

  endTurn(holder: PlayerModel): void {
    this.dues.owe(holder, 'ENDTURN');
    this.passTurn(holder);
  }

  passTurn({ order }: Pick<PlayerModel, 'order'>): void {
    this.holder = undefined;
    if (this.vantage.end === 'client') return;
    this.next = this.living.find((other) => other.order > order) ?? this.living[0];
    if (this.next) this.dues.owe(this.next, 'STARTTURN');
  }

  get overtimeMs(): number {
    return Math.round(this.vantage.nowMs - this.turnStartMs - this.vantage.settings.turnLimit);
  }

  /** Whether the server may end the turn unasked. */
  get mayEndTurn(): boolean {
    const { slackMs, isOurs } = this.vantage;
    return this.overtimeMs >= -slackMs || (!isOurs && this.refusals >= this.actionPoints);
  }

  wonder(ask: Question): void {
    this.question = { ask, sinceMs: this.vantage.nowMs };
  }

  answer(...answer: Parameters<Question>): void {
    const { question } = this;
    this.question = undefined;
    if (question && !question.ask(...answer)) this.question = question;
  }
}
