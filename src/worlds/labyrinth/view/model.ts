import type { Entry } from '../../../actors/journal.js';
import { same } from '../../engines/compass.js';
import { Marks, type Mark } from '../../engines/marks.js';
import type { Point } from '../../scene.js';
import { isCommand, type Command, type Message, type Reply } from '../codec.js';
import type { Note } from '../notes.js';
import { FLOOR, GEAR, GOLD, step, WALL } from '../rules/maze.js';
import type { Settings } from '../settings.js';

/** Players of one game who are remembered although they have gone. */
const MAX_GONE = 500;

export type Status = 'playing' | 'won' | 'lost' | 'dead' | 'left';

export interface PlayerModel {
  readonly game: GameModel;
  readonly mark: Mark;
  readonly peer: string;
  readonly gear: string[];
  name: string;
  at: Point;
  hitPoints: number;
  gold: number;
  turns: number;
  status: Status;
  /** When it was last hit. */
  hitMs?: number;
  /** The command that has had no response yet. */
  pending?: Command;
}

interface Square {
  tile: string;
  /** It covers the tile. */
  gold: number;
}

/** One game, as its traffic shows it. */
export class GameModel {
  players: PlayerModel[] = [];
  holder: PlayerModel | undefined;
  turns = 0;
  private readonly squares: Square[][];

  constructor(
    readonly map: Extract<Note, { type: 'game' }>,
    readonly settings: Settings,
  ) {
    this.squares = map.rows.map((row) =>
      Array.from(row, (tile) => (tile === GOLD ? { tile: FLOOR, gold: 1 } : { tile, gold: 0 })),
    );
  }

  get living(): PlayerModel[] {
    return this.players.filter(({ status }) => status === 'playing');
  }

  occupant(cell: Point): PlayerModel | undefined {
    return this.players.find(({ at, status }) => status === 'playing' && same(at, cell));
  }

  squareAt({ x, y }: Point): Square {
    return this.squares[y]?.[x] ?? { tile: WALL, gold: 0 };
  }

  tileAt(cell: Point): string {
    const { tile, gold } = this.squareAt(cell);
    return gold > 0 ? GOLD : tile;
  }
}

/** Follows the server's side of the journal, and believes what it reads. */
export class ServerModel {
  /** The newest game. */
  game: GameModel | undefined;
  readonly byLink = new Map<string, PlayerModel>();

  readonly marks: Marks;

  constructor(
    private readonly settings: Settings,
    bots: readonly string[],
  ) {
    this.marks = new Marks(bots);
  }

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
    } else if (player.status === 'playing' && entry.message.type !== 'shout') {
      player.pending = entry.message;
    }
  }

  private noted(note: Note): void {
    if (note.type === 'game') this.game = new GameModel(note, this.settings);
    const { game } = this;
    if (note.type !== 'joined' || !game) return;
    const { peer, at } = note;
    const { hitPoints } = this.settings;
    const fresh = { hitPoints, gold: 0, turns: 0, gear: [], status: 'playing' as const };
    const player = { game, mark: this.marks.of(peer), peer, name: peer, at, ...fresh };
    if (game.players.length > MAX_GONE + this.byLink.size) game.players = game.living;
    game.players.push(player);
    this.byLink.set(note.link, player);
  }
}

function left(player: PlayerModel): void {
  const { game } = player;
  if (player.status !== 'playing') return;
  game.squareAt(player.at).gold += player.gold;
  player.gold = 0;
  player.status = 'left';
  if (game.holder === player) game.holder = undefined;
}

function pickUp({ game, at, gear }: PlayerModel): void {
  const square = game.squareAt(at);
  if (GEAR.has(game.tileAt(at))) gear.push(square.tile);
  if (square.gold > 0) square.gold = 0;
  else square.tile = FLOOR;
}

function told(player: PlayerModel, reply: Reply, nowMs: number): void {
  const { game, pending } = player;
  player.pending = undefined;
  switch (reply.type) {
    case 'helloReply':
      player.name = reply.name;
      break;
    case 'succeed':
      if (pending?.type === 'move') player.at = step(player.at, pending.direction);
      if (pending?.type === 'pickUp') pickUp(player);
      break;
    case 'hitMod':
      player.hitPoints += reply.by;
      if (reply.by < 0) player.hitMs = nowMs;
      break;
    case 'treasureMod':
      player.gold += reply.by;
      if (reply.by < 0) game.squareAt(player.at).gold -= reply.by;
      break;
    case 'startTurn':
      game.holder = player;
      game.turns++;
      player.turns++;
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
