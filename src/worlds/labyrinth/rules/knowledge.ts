import { remember, rememberKey } from '../../engines/recent.js';
import type { Conversation, Point } from '../../scene.js';
import { isAction, type Action, type Message, type Reply } from '../codec/messages.js';
import type { Settings } from '../settings.js';
import { FLOOR, GEAR, keyOf, MAX_SIDE, PLAYER, scan, step } from './maze.js';

/** The largest map, and the wall that the widest view shows around it. */
export const MAX_CELLS = (MAX_SIDE + 32) ** 2;
export const MAX_LINES = 100;

export interface Cell extends Point {
  tile: string;
  /** Another player stood there. */
  rival: boolean;
  /** The number of the view that last showed it. */
  view: number;
}

/** All that one player knows, from the messages of its connection. It starts at [0,0]. */
export class Knowledge {
  readonly cells = new Map<number, Cell>();
  readonly gear: string[] = [];
  readonly lines: Conversation['lines'][number][] = [];
  at: Point = { x: 0, y: 0 };
  view: readonly string[] = [];
  views = 0;
  /** A server need not say. */
  goal: number | undefined;
  gold = 0;
  /** The protocol gives only changes, so these two start from the settings. */
  hitPoints: number;
  actionPoints = 0;
  hasTurn = false;
  turns = 0;
  ending: 'won' | 'lost' | undefined;
  lastFailed = false;
  /** Failed attacks in a row. Many of them mean armour. */
  misses = 0;
  private pending: Action | undefined;
  private speaker: string | undefined;

  constructor(private readonly settings: Settings) {
    this.hitPoints = settings.hitPoints;
  }

  get here(): string {
    return this.cellAt(this.at)?.tile ?? FLOOR;
  }

  cellAt(point: Point): Cell | undefined {
    return this.cells.get(keyOf(point));
  }

  /** Takes each message of the connection, sent or heard. One action is under way at a time. */
  follow(message: Message): void {
    if (isAction(message)) {
      this.pending = message;
      return;
    }
    switch (message.type) {
      case 'lookReply':
        return this.look(message.rows);
      case 'succeed':
      case 'fail':
        return this.settle(message);
      case 'goal':
        this.goal = message.gold;
        break;
      case 'startTurn':
        this.hasTurn = true;
        this.turns++;
        this.actionPoints = Math.max(1, this.settings.actionPoints - this.gear.length);
        break;
      case 'endOfTurn':
        this.hasTurn = false;
        break;
      case 'hitMod':
        this.hitPoints += message.by;
        return this.log(message.by < 0 ? `Hit for ${-message.by}` : 'Healed', message.by);
      case 'treasureMod':
        this.gold += message.by;
        return this.log(
          `${message.by < 0 ? 'Dropped' : 'Took'} ${Math.abs(message.by)} gold`,
          message.by,
        );
      case 'from':
        this.speaker = message.name;
        break;
      case 'message':
        remember(this.lines, { from: this.speaker, text: message.text }, MAX_LINES);
        this.speaker = undefined;
        break;
      case 'shout':
        return remember(this.lines, { from: 'you', text: message.text }, MAX_LINES);
      case 'win':
      case 'lose':
        this.ending ??= message.type === 'win' ? 'won' : 'lost';
        this.hasTurn = false;
    }
  }

  /** A line for people: good, bad or neither by the sign of `gain`. */
  log(text: string, gain = 0): void {
    remember(this.lines, { text, tone: gain > 0 ? 'good' : gain < 0 ? 'bad' : 'dim' }, MAX_LINES);
  }

  private look(rows: readonly string[]): void {
    this.view = rows;
    const view = ++this.views;
    scan(rows, this.at, (point, tile) => {
      const { x, y } = point;
      const cell =
        this.cellAt(point) ??
        rememberKey(this.cells, keyOf(point), { x, y, tile: FLOOR, rival: false, view }, MAX_CELLS);
      cell.view = view;
      cell.rival = tile === PLAYER;
      if (!cell.rival) cell.tile = tile;
    });
  }

  private settle(response: Reply): void {
    const { pending, here } = this;
    this.pending = undefined;
    this.lastFailed = response.type === 'fail';
    if (pending?.type === 'attack') this.misses = this.lastFailed ? this.misses + 1 : 0;
    if (response.type === 'fail') return this.log(response.text || 'That failed');
    this.actionPoints = Math.max(0, this.actionPoints - 1);
    if (pending?.type === 'move') this.at = step(this.at, pending.direction);
    if (pending?.type === 'attack') this.log('The blow landed', 1);
    if (pending?.type === 'pickUp' && GEAR.has(here) && !this.gear.includes(here)) {
      this.gear.push(here);
      this.log(`Took the ${GEAR.get(here)}`, 1);
    }
  }
}
