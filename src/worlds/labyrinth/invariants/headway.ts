import { keyOf } from './chart.js';
import type { PlayerModel } from './model.js';
import { Breach } from './vantage.js';
import type { Command, Reply } from './wire.js';

/** The bots that play to win. */
export const RACERS: readonly unknown[] = ['explorer', 'fighter', 'champion'];

/**
 * A racer that has a game to itself must get on. Each way that it takes ends in something new to see,
 * a pick-up or the exit, and no shortest way is longer than the floor that it knows.
 */
export class HeadwayChecker {
  private readonly seen = new Set<number>();
  private floor = 0;
  private idleActions = 0;

  see(player: PlayerModel, command: Command, { word, body }: Reply): void {
    const { at, game } = player;
    if (game.joined > 1) return;
    const radius = (body.length - 1) / 2;
    for (const [y, row] of body.entries()) {
      for (const [x, symbol] of [...row].entries()) {
        const key = keyOf({ x: at.x + x - radius, y: at.y + y - radius });
        if (symbol === 'X' || this.seen.has(key)) continue;
        this.seen.add(key);
        this.floor += Number(symbol !== '#');
        this.idleActions = 0;
      }
    }
    if (command.word === 'PICKUP' && word === 'SUCCEED') this.idleActions = 0;
    else if (command.word !== 'LOOK' && ++this.idleActions > this.floor + 1) {
      throw new Breach(
        'makes-headway',
        player,
        `got nowhere in ${this.idleActions} actions, though it was alone`,
      );
    }
  }
}
