import { signed } from '../../engines/marks.js';
import type { Cell, Conversation, Figure, Panel, Point, Scene, Span } from '../../scene.js';
import { tileHere, type Knowledge } from '../rules/knowledge.js';
import { cellsOf, FLOOR, keyOf, WALL } from '../rules/maze.js';
import { turnsIn } from '../rules/words.js';
import type { Log } from './log.js';
import type { GameModel, PlayerModel } from './model.js';

const MAX_ROWS = 100;
/** How long a blow shows on the map. */
const FLASH_MS = 600;

const GLYPHS = new Map<string, Figure>([
  ['#', { text: '██', tone: 'plain', shape: 'wall' }],
  ['.', { text: '·', tone: 'dim' }],
  ['G', { text: '$', tone: 'warn', shape: 'item' }],
  ['E', { text: '[]', tone: 'good', shape: 'goal' }],
  ['H', { text: '+', tone: 'bad', shape: 'item' }],
  ['S', { text: 'S', tone: 'info', shape: 'item' }],
  ['A', { text: 'A', tone: 'info', shape: 'item' }],
  ['L', { text: 'L', tone: 'info', shape: 'item' }],
]);
const FOG: Figure = { text: '░░', tone: 'dim', shape: 'fog' };
const LEGEND: readonly Figure[] = Object.entries({
  G: 'gold',
  E: 'exit',
  H: 'health',
  S: 'sword',
  A: 'armour',
  L: 'lantern',
}).map(([tile, meaning]) => ({ ...glyphOf(tile), text: `${glyphOf(tile).text} ${meaning}` }));

function glyphOf(tile: string, seen = true): Figure {
  const glyph = GLYPHS.get(tile) ?? { text: '?' };
  if (seen) return glyph;
  return tile === WALL ? FOG : tile === FLOOR ? { text: ' ' } : { ...glyph, tone: 'dim' };
}

/** `E!` has the turn, `E@` waits, `E*` has just been hit, and `†E` has just died. */
function tokenOf(player: PlayerModel, nowMs: number): Cell | [] {
  const { game, at, name, mark, status, hitMs = -Infinity } = player;
  const who = { ...at, tone: mark.tone, mark: mark.text, name };
  if (status === 'left') return [];
  if (status === 'dead') {
    const text = `†${mark.text}`.slice(0, 2);
    return nowMs - hitMs < 3 * FLASH_MS ? { ...who, text, shape: 'wreck', flash: 'kill' } : [];
  }
  if (nowMs - hitMs < FLASH_MS)
    return { ...who, text: signed(mark, '*'), shape: 'unit', flash: 'hit' };
  const sign = status === 'won' ? '★' : game.holder === player ? '!' : '@';
  return { ...who, text: signed(mark, sign), shape: 'unit' };
}

/** Turns are counted for each player, as a win is. */
function titleOf({ holder, players }: GameModel): string {
  if (holder) return `Turn ${holder.turns}: ${holder.name}`;
  const winner = players.find(({ status }) => status === 'won');
  return winner ? `Won in ${turnsIn(winner.turns)}` : 'Players';
}

/** The whole maze, lit where the followed player has seen it. `seen` goes by `keyOf`. */
export function sceneOfGame(
  game: GameModel,
  lines: Conversation['lines'],
  nowMs: number,
  followed?: PlayerModel,
  seen?: ReadonlySet<number>,
): Scene {
  const { map, players, holder } = game;
  const tiles = cellsOf(map.rows).map(({ x, y }) => ({
    x,
    y,
    ...glyphOf(game.tileAt({ x, y }), !followed || !!seen?.has(keyOf({ x, y }))),
  }));
  const tokens = players
    .toSorted((a, b) => Number(b.status === 'dead') - Number(a.status === 'dead'))
    .flatMap((player) => tokenOf(player, nowMs));
  const rows = players.slice(-MAX_ROWS).map((player) => {
    const { name, mark, status, gold, hitPoints, gear } = player;
    const state =
      status === 'playing' || status === 'lost' ? `♥${hitPoints}${gear.join('')}` : status;
    return [{ text: `${mark.text} ${name}`, tone: mark.tone }, `$${gold} ${state}`];
  });
  return [
    {
      kind: 'grid',
      title: followed ? `Seen by ${followed.name}` : (game.settings.map?.name ?? 'Labyrinth'),
      width: map.rows[0]?.length ?? 0,
      height: map.rows.length,
      background: { text: ' ' },
      cells: [...tiles, ...tokens],
      focus: (followed ?? holder)?.at,
      legend: [...LEGEND, ...(followed ? [{ ...FOG, text: '░░ unseen' }] : [])],
    },
    {
      kind: 'table',
      title: titleOf(game),
      columns: ['player', `of $${map.goal}`],
      rows,
    },
    { kind: 'conversation', title: 'Events', lines },
  ];
}

/** What one player knows, for `play` and for a bot on somebody else's server. */
export function sceneOfKnowledge(known: Knowledge, { lines }: Log, name: string): Scene {
  const { gold, goal = '?', hitPoints, gear } = known;
  const status: Span[][] = [
    [stateOf(known)],
    [{ text: `Gold ${gold} of ${goal}`, tone: 'warn' }],
    [
      { text: `Health ${known.ending === 'dead' ? 0 : Math.max(1, hitPoints)} `, tone: 'bad' },
      { text: gear.join(' '), tone: 'info' },
    ],
    [{ text: 'On ', tone: 'dim' }, glyphOf(tileHere(known))],
  ];
  return [
    mapOf(known, name),
    { kind: 'text', title: name, lines: status },
    { kind: 'conversation', title: 'Messages', lines },
  ];
}

function stateOf({ ending, hasTurn, actionPoints, turns }: Knowledge): Span {
  if (ending === 'won') return { text: 'You won!', tone: 'good' };
  if (ending === 'turnedAway') return { text: 'Not in the game', tone: 'dim' };
  if (ending) return { text: ending === 'dead' ? 'You died' : 'You lost', tone: 'bad' };
  if (hasTurn) return { text: `Your turn: ${actionPoints} left`, tone: 'good' };
  return { text: turns > 0 ? 'Waiting for others' : 'Waiting to start', tone: 'dim' };
}

/** The least size of a remembered map, so that it seldom changes its scale. */
const MIN_SIZE = { x: 17, y: 13 };

function mapOf(known: Knowledge, name: string): Panel {
  const cells = [...known.cells.values()];
  const span = (axis: 'x' | 'y'): [number, number] => {
    const low = cells.reduce((least, cell) => Math.min(least, cell[axis]), 0);
    const size = cells.reduce((most, cell) => Math.max(most, cell[axis]), 0) - low + 1;
    return [low - (Math.max(0, MIN_SIZE[axis] - size) >> 1), Math.max(size, MIN_SIZE[axis])];
  };
  const [[left, width], [top, height]] = [span('x'), span('y')];
  const place = ({ x, y }: Point): Point => ({ x: x - left, y: y - top });
  const rival: Figure = { text: 'P', tone: 'bad', shape: 'unit', mark: 'P' };
  const you: Figure =
    known.ending === 'dead'
      ? { text: '†@', shape: 'wreck', flash: 'kill' }
      : { text: '@', shape: 'unit' };
  return {
    kind: 'grid',
    title: 'Remembered map',
    resizes: true,
    width,
    height,
    background: { text: ' ' },
    cells: [
      ...cells.map((cell) => ({
        ...place(cell),
        ...(cell.rival && cell.view === known.views ? rival : glyphOf(cell.tile)),
      })),
      { ...place(known.at), ...you, tone: 'accent', mark: '@', name },
    ],
    focus: place(known.at),
    legend: LEGEND,
  };
}
