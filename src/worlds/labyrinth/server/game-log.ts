import type { Board } from '../rules/board.js';
import type { Tell } from '../rules/index.js';
import { escapeOf } from '../rules/words.js';
import type { Names } from './names.js';

/** Tells the server's host who joins, scores, dies, wins and leaves in one game. */
export class GameLog {
  /** Those who are connected. */
  private readonly players = new Map<number, { gold: number; turns: number; isNamed: boolean }>();
  /** Whose action worked last. */
  private lastToAct = 0;

  constructor(
    private readonly log: (text: string) => void,
    private readonly game: string,
    private readonly names: Names,
  ) {}

  connected(id: number): void {
    this.players.set(id, { gold: 0, turns: 0, isNamed: false });
  }

  /** A player has its name once it has sent its first command, or has gone without one. */
  named(id: number): void {
    const player = this.players.get(id);
    if (!player || player.isNamed) return;
    player.isNamed = true;
    this.say(id, `joined ${this.game}`);
  }

  /** `board` is as the news has left it. */
  told({ to, reply }: Tell, board: Board): void {
    const player = this.players.get(to);
    if (!player) return;
    if (reply.type === 'startTurn') player.turns++;
    if (reply.type === 'succeed') this.lastToAct = to;
    if (reply.type === 'treasureMod' && reply.by > 0) {
      player.gold += reply.by;
      this.say(to, `took ${reply.by} gold, which makes ${player.gold} of ${board.maze.goal}`);
    }
    if (reply.type === 'win') this.say(to, `won ${this.game}: ${escapeOf(player)}`);
    if (reply.type === 'lose' && !board.players.some(({ id }) => id === to)) {
      this.named(to);
      this.say(this.lastToAct, `killed ${this.names.of(to)}`);
    }
  }

  left(id: number): void {
    this.say(id, `left ${this.game}`);
    this.players.delete(id);
  }

  private say(id: number, deed: string): void {
    this.named(id);
    this.log(`${this.names.of(id)} ${deed}`);
  }
}
