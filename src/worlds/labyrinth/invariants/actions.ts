import { quoted } from '../../../actors/printable.js';
import type { Point } from '../../scene.js';
import { beside, learn, narrow, OPEN } from './chart.js';
import type { HitRate } from './hit-rate.js';
import { has, type PlayerModel } from './model.js';
import { Breach } from './vantage.js';
import type { Command } from './wire.js';

// The game's rules. Each action says whether it can have gone as the server said, and if so
// changes the model, and adds to what the server owes.

export function act(
  player: PlayerModel,
  command: Command,
  worked: boolean,
  hitRate: HitRate,
): boolean {
  if (command.word === 'PICKUP') return pickUp(player, worked);
  const cell = beside(player.at, command.argument);
  return command.word === 'MOVE'
    ? move(player, cell, worked)
    : attack(player, cell, worked, hitRate);
}

function move(player: PlayerModel, to: Point, worked: boolean): boolean {
  const { game, chart, at } = player;
  const isOccupied = game.isOccupied(player, to);
  if (!worked) {
    game.refusals++;
    return isOccupied !== false || learn(chart.at(to), '#');
  }
  if (isOccupied || !narrow(chart.at(to), OPEN)) return false;
  game.stir(player, at, to);
  player.at = to;
  spendPoint(player);
  return true;
}

/** A step or a pick-up may win the game, or else use up the turn. */
function spendPoint(player: PlayerModel): void {
  const { game, chart, at, gold } = player;
  const square = chart.at(at);
  const goOn = (wins: boolean): boolean => {
    if (wins) game.finish(player);
    else if (--game.actionPoints <= 0) game.endTurn(player);
    return true;
  };
  const mayWin = gold >= game.goal && square.tiles.includes('E');
  if (!mayWin || square.tiles === 'E') goOn(mayWin);
  else {
    game.wonder((answer) => {
      const wins = answer?.word === 'WIN' || answer?.word === 'LOSE';
      narrow(square, wins ? 'E' : '.HSAL');
      return goOn(wins);
    });
  }
}

function pickUp(player: PlayerModel, worked: boolean): boolean {
  const { game, chart, at, gear } = player;
  const square = chart.at(at);
  if (!worked) {
    game.refusals++;
    square.mostGold = 0;
    const useless = [...'SAL'].filter((item) => has(player, item).most);
    return square.leastGold === 0 && narrow(square, `.E${useless.join('')}`);
  }
  const items = square.leastGold > 0 ? [] : [...square.tiles];
  const useful = items.filter((item) => 'HSAL'.includes(item) && !gear.includes(item));
  if (useful.length === 0 && square.mostGold === 0) return false;
  game.change(player, at);
  if (square.mostGold === 0 && useful.length === 1) takeItem(player, useful);
  else if (square.leastGold === square.mostGold && square.leastGold > 0)
    takeGold(player, square.leastGold);
  else game.wonder((answer) => find(player, useful, answer?.word, Number(answer?.argument)));
  return true;
}

/** The message after SUCCEED shows what was picked up. After gear there is none. */
function find(player: PlayerModel, useful: string[], word = '', amount: number): boolean {
  const square = player.chart.at(player.at);
  const items = useful.filter((item) => (item === 'H') === (word === 'HITMOD'));
  if (word === 'TREASUREMOD') {
    const isPile = amount >= Math.max(1, square.leastGold) && amount <= square.mostGold;
    if (!isPile)
      throw new Breach('gold-conserved', player, `took ${amount} gold, which was not there`);
    takeGold(player, amount);
  } else if (items.length > 0) takeItem(player, items);
  else throw new Breach('gold-conserved', player, 'picked up gold, and was not sent TREASUREMOD');
  return true;
}

function takeGold(player: PlayerModel, gold: number): void {
  const { game, chart, at } = player;
  Object.assign(chart.at(at), { leastGold: 0, mostGold: 0 });
  for (const other of game.chartsBeside(player)) other.mayHaveLost('G');
  player.gold += gold;
  game.dues.owe(player, `TREASUREMOD ${gold}`);
  spendPoint(player);
}

/** It is one of `items`. */
function takeItem(player: PlayerModel, items: readonly string[]): void {
  const { game, chart, at, gear } = player;
  Object.assign(chart.at(at), { tiles: '.', mostGold: 0 });
  for (const other of game.chartsBeside(player)) for (const item of items) other.mayHaveLost(item);
  if (items.includes('H')) {
    player.hitPoints++;
    game.dues.owe(player, 'HITMOD 1');
    return game.endTurn(player);
  }
  gear.push(items.length === 1 ? items.join() : '?');
  spendPoint(player);
}

/** The least and the most that a hit does. An attacker who is not known may have a sword. */
function damage(attacker: PlayerModel | undefined, target: PlayerModel): [number, number] {
  const [sword, armour] = [attacker ? has(attacker, 'S') : { least: 0, most: 1 }, has(target, 'A')];
  return [1 + sword.least - armour.most, 1 + sword.most - armour.least];
}

/** Every attack ends the turn, whatever it strikes. */
function attack(player: PlayerModel, cell: Point, worked: boolean, hitRate: HitRate): boolean {
  const { game, chart } = player;
  const [isOccupied, known] = [game.isOccupied(player, cell), game.occupant(player, cell)];
  const targets = known ? [known] : game.strangersTo(player);
  const [least, most] = known ? damage(player, known) : [];
  if (chart.at(cell).tiles === '#') game.vantage.saw('a wall is attacked');
  if (most === 0) game.vantage.saw('armour stops a blow');
  if (isOccupied && targets.every((each) => damage(player, each)[0] > 0))
    hitRate.count(player, worked);
  if (worked && (isOccupied === false || most === 0)) return false;
  game.dues.owe(player, 'ENDTURN');
  game.holder = undefined;
  if (worked && known && least !== undefined && least === most) wound(known, least, player);
  else if (worked && targets.length > 0) {
    game.wonder((answer) => {
      if (answer?.word === 'ENDTURN') return false;
      if (answer?.word !== 'HITMOD' || !targets.includes(answer.to)) {
        throw new Breach('fair-combat', player, 'hit somebody, and no HITMOD told its target');
      }
      if (!known) game.meet(player, answer.to, cell);
      wound(answer.to, -Number(answer.argument), player);
      game.passTurn(player);
      return true;
    });
    return true;
  }
  game.passTurn(player);
  return true;
}

export function wound(target: PlayerModel, points: number, attacker?: PlayerModel): void {
  const { game, gold, at } = target;
  const [least, most] = damage(attacker, target);
  if (!(points >= Math.max(1, least) && points <= most)) {
    throw new Breach('fair-combat', target, `was sent ${quoted(`HITMOD ${-points}`)} for one blow`);
  }
  target.hitPoints -= points;
  game.dues.owe(target, `HITMOD ${-points}`);
  if (target.hitPoints > 0) {
    if (attacker && game.vantage.isOurs) game.change(attacker, at);
    return;
  }
  if (gold > 0) game.vantage.saw('a player is killed with gold');
  game.dues.owe(target, ...(gold > 0 ? [`TREASUREMOD ${-gold}`] : []), 'LOSE');
  game.remove(target);
}
