import { quoted } from '../../../actors/printable.js';
import type { Point } from '../../scene.js';
import { learn, narrow, OPEN } from './chart.js';
import { has, isInView, type PlayerModel } from './model.js';
import { Breach } from './vantage.js';

export const GEAR_NAMES: Readonly<Record<string, string>> = {
  S: 'sword',
  A: 'armour',
  L: 'lantern',
};

/** Holds a view against the chart, and adds to the chart what is new in it. */
export function checkView(player: PlayerModel, rows: readonly string[]): void {
  const { game, chart, at, gear } = player;
  const { settings, isOurs, end, saw } = game.vantage;
  const wrong = (why: string): Breach =>
    new Breach('true-view', player, `was shown ${quoted(rows.join('/'))}: ${why}`);
  const radius = (rows.length - 1) / 2;
  const [light, lantern] = [radius - settings.viewRadius, has(player, 'L')];
  const isSquare = rows.every((row) => row.length === rows.length);
  if (!isSquare || (light !== lantern.least && light !== lantern.most))
    throw wrong('its size is wrong');
  if (light > lantern.least) gear[gear.indexOf('?')] = 'L';
  if (light > 0) saw('a player looks with a lantern');

  const strangers: Point[] = [];
  const hints: string[] = [];
  for (let dy = -radius; dy <= radius; dy++) {
    for (let dx = -radius; dx <= radius; dx++) {
      const symbol = rows[dy + radius]?.[dx + radius] ?? '';
      const cell = { x: at.x + dx, y: at.y + dy };
      if (!(isInView(dx, dy, radius) ? fits(player, cell, symbol) : symbol === 'X')) {
        throw wrong(`[${dx},${dy}] cannot be ${symbol}`);
      }
      const rival = symbol === 'P' ? game.occupant(player, cell) : undefined;
      if (symbol === 'P' && !rival) strangers.push(cell);
      if (symbol === 'G') hints.push(`${dx} ${dy} gold ${chart.at(cell).leastGold}`);
      if (rival)
        hints.push(
          [dx, dy, 'player', rival.hitPoints, ...rival.gear.map((item) => GEAR_NAMES[item])].join(
            ' ',
          ),
        );
    }
  }
  const place = strangers[0];
  if (end === 'server' && place) {
    const [stranger, ...others] = game.strangersTo(player);
    if (strangers.length > 1 + others.length) throw wrong('there are not so many players');
    if (stranger && others.length === 0) game.meet(player, stranger, place);
  }
  if (isOurs && settings.dialect === 'later') game.dues.owe(player, '');
  if (isOurs && settings.hints && hints.length > 1) {
    game.dues.owe(player, [`RENDERHINT ${hints.length}`, ...hints.sort()].join('\n'));
  }
}

function fits(player: PlayerModel, cell: Point, symbol: string): boolean {
  const { game, chart, at } = player;
  const square = chart.at(cell);
  const isRival = symbol === 'P';
  if (cell.x === at.x && cell.y === at.y) return symbol !== '#' && learn(square, symbol);
  if (game.isOccupied(player, cell) === !isRival) return false;
  if (!game.vantage.isOurs)
    square.stranger = { isThere: isRival && !game.occupant(player, cell), stirs: chart.stirs };
  return isRival ? narrow(square, OPEN) : learn(square, symbol);
}

/** What holds of any server's hints. `rows` is the view that came just before, if one did. */
export function checkHints(
  player: PlayerModel,
  hints: readonly string[],
  rows?: readonly string[],
): void {
  if (!rows) throw new Breach('true-view', player, 'was sent hints that follow no view');
  if (hints.length < 2) throw new Breach('true-view', player, 'was sent fewer than two hints');
  const radius = (rows.length - 1) / 2;
  for (const hint of hints) {
    const [, x, y, text = ''] = /^(-?\d+) (-?\d+) (.+)$/.exec(hint) ?? [];
    const symbol = rows[Number(y) + radius]?.[Number(x) + radius];
    const isUnderfoot = Number(x) === 0 && Number(y) === 0;
    if (!symbol || symbol === 'X')
      throw new Breach('true-view', player, `got a hint, ${quoted(hint)}, about no cell in view`);
    if (isUnderfoot && /^player\b/i.test(text))
      throw new Breach('true-view', player, `got a hint, ${quoted(hint)}, about itself`);
  }
}
