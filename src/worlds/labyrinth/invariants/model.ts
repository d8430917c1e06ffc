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

export interface PlayerModel {
  readonly game: GameModel;
  /** In order of joining, from 0. */
  readonly order: number;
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
export class GameModel {
  players: PlayerModel[] = [];
  holder: PlayerModel | undefined;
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

  get living(): PlayerModel[] {
    return this.players.filter(({ status }) => status === 'playing');
  }

  occupant(cell: Point): PlayerModel | undefined {
    return this.players.find(({ at, status }) => status === 'playing' && same(at, cell));
  }

  goldAt(cell: Point): number {
    return this.piles.get(keyOf(cell)) ?? 0;
  }

  tileAt(cell: Point): string {
    if (this.goldAt(cell) > 0) return GOLD;
    const tile = tileOf(this.map.rows, cell);
    return tile === GOLD || this.emptied.has(keyOf(cell)) ? FLOOR : tile;
  }

  radiusOf({ gear }: PlayerModel): number {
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
export class ServerModel {
  /** The newest game. */
  game: GameModel | undefined;
  readonly byLink = new Map<string, PlayerModel>();

  constructor(private readonly settings: Settings) {}

  see(entry: Entry<Message, Note>): void {
    if (entry.type === 'note') return this.noted(entry.note);
    if (entry.type === 'stop') return this.byLink.clear();
    if (entry.type !== 'heard' && entry.type !== 'sent' && entry.type !== 'close') return;
    const player = this.byLink.get(entry.link);
    if (!player) return;
    if (entry.type === 'close') {
      this.byLink.delete(entry.link);
      left(player);
    } else if (!isCommand(entry.message)) {
      told(player, entry.message, entry.t);
    } else if (player.status === 'playing') {
      player.commands++;
      if (entry.message.type !== 'shout') player.pending = entry.message;
    }
  }

  private noted(note: Note): void {
    if (note.type === 'game') this.game = new GameModel(note, this.settings);
    const { game } = this;
    if (note.type !== 'joined' || !game) return;
    const { peer, at } = note;
    const { hitPoints } = this.settings;
    const fresh = { hitPoints, gold: 0, gear: [], status: 'playing' as const, commands: 0 };
    const player = { game, order: game.joined++, peer, name: peer, at, ...fresh };
    if (game.players.length > MAX_GONE + this.byLink.size) game.players = game.living;
    game.players.push(player);
    this.byLink.set(note.link, player);
  }
}

function left(player: PlayerModel): void {
  const { game } = player;
  if (player.status !== 'playing') return;
  game.drop(player.at, player.gold);
  player.gold = 0;
  player.status = 'left';
  if (game.holder === player) game.holder = undefined;
}

function told(player: PlayerModel, reply: Reply, t: number): void {
  const { game, pending } = player;
  player.pending = undefined;
  switch (reply.type) {
    case 'helloReply':
      player.name = reply.name;
      break;
    case 'succeed':
      game.actionPoints--;
      if (pending?.type === 'move') player.at = step(player.at, pending.direction);
      if (pending?.type !== 'pickUp') break;
      if (GEAR.has(game.tileAt(player.at))) player.gear.push(game.tileAt(player.at));
      game.take(player.at);
      break;
    case 'hitMod':
      player.hitPoints += reply.by;
      break;
    case 'treasureMod':
      player.gold += reply.by;
      game.drop(player.at, -reply.by);
      break;
    case 'startTurn':
      game.holder = player;
      game.actionPoints = Math.max(1, game.settings.actionPoints - player.gear.length);
      game.turnStartMs = t;
      game.turns++;
      break;
    case 'endOfTurn':
      game.holder = undefined;
      break;
    case 'win':
      player.status = 'won';
      game.holder = undefined;
      break;
    case 'lose':
      player.status = player.hitPoints > 0 ? 'lost' : 'dead';
  }
}
