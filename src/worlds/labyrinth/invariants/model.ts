import type { Entry } from '../../../actors/journal.js';
import { same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import { isCommand, type Command, type Message, type Reply } from '../codec/messages.js';
import type { Note } from '../notes.js';
import { cellsOf, FLOOR, GEAR, GOLD, keyOf, LANTERN, step, tileOf } from '../rules/maze.js';
import type { Settings } from '../settings.js';

/** Players of one game who are remembered although they have gone. */
const MAX_GONE = 500;

export type Status = 'playing' | 'won' | 'lost' | 'dead' | 'left';

export interface Account {
  readonly match: Match;
  /** In order of joining, from 0. */
  readonly seat: number;
  readonly peer: string;
  readonly gear: string[];
  name: string;
  at: Point;
  hitPoints: number;
  gold: number;
  status: Status;
  commands: number;
  /** The command that has had no response yet. */
  pending?: Command;
}

/** One game, as its traffic shows it. */
export class Match {
  accounts: Account[] = [];
  holder: Account | undefined;
  actionPoints = 0;
  turnStartMs = 0;
  turns = 0;
  joined = 0;
  private readonly piles = new Map<number, number>();
  private readonly emptied = new Set<number>();

  constructor(
    readonly map: Extract<Note, { type: 'game' }>,
    readonly settings: Settings,
  ) {
    for (const cell of cellsOf(map.rows)) if (cell.tile === GOLD) this.drop(cell, 1);
  }

  get living(): Account[] {
    return this.accounts.filter(({ status }) => status === 'playing');
  }

  occupant(cell: Point): Account | undefined {
    return this.accounts.find(({ at, status }) => status === 'playing' && same(at, cell));
  }

  goldAt(cell: Point): number {
    return this.piles.get(keyOf(cell)) ?? 0;
  }

  tileAt(cell: Point): string {
    if (this.goldAt(cell) > 0) return GOLD;
    const tile = tileOf(this.map.rows, cell);
    return tile === GOLD || this.emptied.has(keyOf(cell)) ? FLOOR : tile;
  }

  radiusOf({ gear }: Account): number {
    return this.settings.viewRadius + Number(gear.includes(LANTERN));
  }

  drop(cell: Point, gold: number): void {
    if (gold > 0) this.piles.set(keyOf(cell), this.goldAt(cell) + gold);
  }

  take(cell: Point): void {
    if (!this.piles.delete(keyOf(cell))) this.emptied.add(keyOf(cell));
  }
}

/** Follows the server's side of the journal, and believes what it reads. */
export class Ledger {
  /** The newest game. */
  match: Match | undefined;
  readonly byLink = new Map<string, Account>();

  constructor(private readonly settings: Settings) {}

  see(entry: Entry<Message, Note>): void {
    if (entry.type === 'note') return this.noted(entry.note);
    if (entry.type === 'stop') return this.byLink.clear();
    if (entry.type !== 'heard' && entry.type !== 'sent' && entry.type !== 'close') return;
    const account = this.byLink.get(entry.link);
    if (!account) return;
    if (entry.type === 'close') {
      this.byLink.delete(entry.link);
      left(account);
    } else if (!isCommand(entry.message)) {
      told(account, entry.message, entry.t);
    } else if (account.status === 'playing') {
      account.commands++;
      if (entry.message.type !== 'shout') account.pending = entry.message;
    }
  }

  private noted(note: Note): void {
    if (note.type === 'game') this.match = new Match(note, this.settings);
    const { match } = this;
    if (note.type !== 'joined' || !match) return;
    const { peer, at } = note;
    const { hitPoints } = this.settings;
    const fresh = { hitPoints, gold: 0, gear: [], status: 'playing' as const, commands: 0 };
    const account = { match, seat: match.joined++, peer, name: peer, at, ...fresh };
    if (match.accounts.length > MAX_GONE + this.byLink.size) match.accounts = match.living;
    match.accounts.push(account);
    this.byLink.set(note.link, account);
  }
}

function left(account: Account): void {
  const { match } = account;
  if (account.status !== 'playing') return;
  match.drop(account.at, account.gold);
  account.gold = 0;
  account.status = 'left';
  if (match.holder === account) match.holder = undefined;
}

function told(account: Account, reply: Reply, t: number): void {
  const { match, pending } = account;
  account.pending = undefined;
  switch (reply.type) {
    case 'helloReply':
      account.name = reply.name;
      break;
    case 'succeed':
      match.actionPoints--;
      if (pending?.type === 'move') account.at = step(account.at, pending.direction);
      if (pending?.type !== 'pickUp') break;
      if (GEAR.has(match.tileAt(account.at))) account.gear.push(match.tileAt(account.at));
      match.take(account.at);
      break;
    case 'hitMod':
      account.hitPoints += reply.by;
      break;
    case 'treasureMod':
      account.gold += reply.by;
      match.drop(account.at, -reply.by);
      break;
    case 'startTurn':
      match.holder = account;
      match.actionPoints = Math.max(1, match.settings.actionPoints - account.gear.length);
      match.turnStartMs = t;
      match.turns++;
      break;
    case 'endOfTurn':
      match.holder = undefined;
      break;
    case 'win':
      account.status = 'won';
      match.holder = undefined;
      break;
    case 'lose':
      account.status = account.hitPoints > 0 ? 'lost' : 'dead';
  }
}
