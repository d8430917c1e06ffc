import type { PlayerModel } from './model.js';
import { Breach } from './vantage.js';

/** Fair dice stray this far less than once in a thousand million times. */
const MAX_SURPRISE = Math.log(1e9);

/** Counts the attacks that would hurt if they landed. */
export class HitRate {
  private attacks = 0;
  private hits = 0;

  count(attacker: PlayerModel, hit: boolean): void {
    const { settings, saw } = attacker.game.vantage;
    const [attacks, hits] = [++this.attacks, (this.hits += Number(hit))];
    if (attacks === 40) saw('forty attacks are made that could hit');
    // Chernoff's bound: a share this far from the chance has a probability below exp(-surprise).
    const term = (count: number, chance: number): number =>
      count && count * Math.log(count / attacks / chance);
    const surprise = term(hits, settings.hitChance) + term(attacks - hits, 1 - settings.hitChance);
    if (surprise <= MAX_SURPRISE) return;
    const detail = `attacked, which makes ${hits} hits in ${attacks} at a chance of ${settings.hitChance}`;
    throw new Breach('fair-combat', attacker, detail);
  }
}
