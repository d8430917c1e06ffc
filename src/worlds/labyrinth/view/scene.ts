import type { Conversation, Panel, Point, Scene, Span } from '../../scene.js';
import { tileHere, type Knowledge } from '../rules/knowledge.js';
import { cellsOf, FLOOR, keyOf, WALL } from '../rules/maze.js';
import { turnsIn } from '../rules/words.js';
import type { Log } from './log.js';
import type { GameModel, PlayerModel } from './model.js';

const MAX_ROWS = 100;

const GLYPHS = new Map<string, Span>([
  ['#', { text: '██', tone: 'plain' }],
  ['.', { text: '·', tone: 'dim' }],
  ['G', { text: '$', tone: 'warn' }],
  ['E', { text: '[]', tone: 'good' }],
  ['H', { text: '+', tone: 'bad' }],
  ['S', { text: 'S', tone: 'info' }],
  ['A', { text: 'A', tone: 'info' }],
  ['L', { text: 'L', tone: 'info' }],
]);
const LEGEND: readonly Span[] = [
  { text: '$ gold', tone: 'warn' },
  { text: '[] exit', tone: 'good' },
  { text: '+ health', tone: 'bad' },
  { text: 'Sword Armour Lantern', tone: 'info' },
];

function glyphOf(tile: string, seen = true): Span {
  const glyph = GLYPHS.get(tile) ?? { text: '?' };
  if (seen) return glyph;
  return { text: tile === WALL ? '░░' : tile === FLOOR ? ' ' : glyph.text, tone: 'dim' };
}

/** `►1` has the turn, `P2` waits, `†3` is dead. */
function tokenOf(player: PlayerModel): Span {
  const { game, order, status } = player;
  const mark = game.holder === player || status === 'won' ? '►' : status === 'dead' ? '†' : 'P';
  return { text: `${mark}${(order + 1) % 10}`, tone: order };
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
    .filter(({ status }) => status !== 'left' && status !== 'dead')
    .map((player) => ({ ...player.at, ...tokenOf(player) }));
  const rows = players.slice(-MAX_ROWS).map((player) => {
    const { name, order, status, gold, hitPoints, gear } = player;
    const state =
      status === 'playing' || status === 'lost' ? `♥${hitPoints}${gear.join('')}` : status;
    return [{ text: `${tokenOf(player).text} ${name}`, tone: order }, `$${gold} ${state}`];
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
      legend: [...LEGEND, { text: '░░ unseen', tone: 'dim' }],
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
    mapOf(known),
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

/** The least size of a remembered map, so that the panels beside it seldom move. */
const MIN_SIZE = { x: 17, y: 13 };

function mapOf(known: Knowledge): Panel {
  const cells = [...known.cells.values()];
  const span = (axis: 'x' | 'y'): [number, number] => {
    const low = cells.reduce((least, cell) => Math.min(least, cell[axis]), 0);
    const size = cells.reduce((most, cell) => Math.max(most, cell[axis]), 0) - low + 1;
    return [low - (Math.max(0, MIN_SIZE[axis] - size) >> 1), Math.max(size, MIN_SIZE[axis])];
  };
  const [[left, width], [top, height]] = [span('x'), span('y')];
  const place = ({ x, y }: Point): Point => ({ x: x - left, y: y - top });
  const rival: Span = { text: 'P', tone: 'bad' };
  return {
    kind: 'grid',
    title: 'Remembered map',
    width,
    height,
    background: { text: ' ' },
    cells: [
      ...cells.map((cell) => ({
        ...place(cell),
        ...(cell.rival && cell.view === known.views ? rival : glyphOf(cell.tile)),
      })),
      { ...place(known.at), text: '@', tone: 'accent' },
    ],
    focus: place(known.at),
    legend: LEGEND,
  };
}
