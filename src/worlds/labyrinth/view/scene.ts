import type { Conversation, Panel, Point, Scene, Span } from '../../scene.js';
import type { Account, Match } from '../invariants/model.js';
import type { Memory } from '../rules/knowledge.js';
import { cellsOf, FLOOR, keyOf, WALL } from '../rules/maze.js';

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

/** `@1` has the turn, `P2` waits, `†3` is dead. */
function tokenOf(account: Account): Span {
  const { match, seat, status } = account;
  const mark = match.holder === account || status === 'won' ? '@' : status === 'dead' ? '†' : 'P';
  return { text: `${mark}${(seat + 1) % 10}`, tone: seat };
}

export interface Watched {
  readonly match: Match;
  readonly followed: Account | undefined;
  /** The cells that the followed player has seen, by `keyOf`. */
  readonly seen: ReadonlySet<number> | undefined;
  readonly lines: Conversation['lines'];
}

/** The whole maze, lit where one player has seen it. */
export function sceneOfMatch({ match, followed, seen, lines }: Watched): Scene {
  const { map, accounts, holder } = match;
  const tiles = cellsOf(map.rows).map(({ x, y }) => ({
    x,
    y,
    ...glyphOf(match.tileAt({ x, y }), !followed || (seen?.has(keyOf({ x, y })) ?? false)),
  }));
  const tokens = accounts
    .filter(({ status }) => status !== 'left' && status !== 'dead')
    .map((account) => ({ ...account.at, ...tokenOf(account) }));
  const rows = accounts.slice(-MAX_ROWS).map((account) => {
    const { name, seat, status, gold, hitPoints, gear } = account;
    const state =
      status === 'playing' || status === 'lost' ? `♥${hitPoints}${gear.join('')}` : status;
    return [{ text: `${tokenOf(account).text} ${name}`, tone: seat }, `$${gold} ${state}`];
  });
  return [
    {
      kind: 'grid',
      title: followed ? `Seen by ${followed.name}` : (match.settings.map?.name ?? 'Labyrinth'),
      width: map.rows[0]?.length ?? 0,
      height: map.rows.length,
      background: { text: ' ' },
      cells: [...tiles, ...tokens],
      focus: (followed ?? holder)?.at,
      legend: [...LEGEND, { text: '░░ unseen', tone: 'dim' }],
    },
    {
      kind: 'table',
      title: holder ? `Turn ${match.turns}: ${holder.name}` : `After ${match.turns} turns`,
      columns: ['player', `of $${map.goal}`],
      rows,
    },
    { kind: 'conversation', title: 'Events', lines },
  ];
}

/** What one player knows, for `play` and for a bot on a stranger's server. */
export function sceneOfMemory(memory: Memory, name: string): Scene {
  const { gold, goal = '?', hitPoints, gear, lines } = memory;
  const status: Span[][] = [
    [stateOf(memory)],
    [{ text: `Gold ${gold} of ${goal}`, tone: 'warn' }],
    [
      { text: `Health ${hitPoints} `, tone: 'bad' },
      { text: gear.join(' '), tone: 'info' },
    ],
    [{ text: 'On ', tone: 'dim' }, glyphOf(memory.here)],
  ];
  return [
    mapOf(memory),
    { kind: 'text', title: name, lines: status },
    { kind: 'conversation', title: 'Messages', lines },
  ];
}

function stateOf({ ending, hasTurn, actionPoints, hitPoints }: Memory): Span {
  if (ending === 'won') return { text: 'You won!', tone: 'good' };
  if (ending) return { text: hitPoints > 0 ? 'You lost' : 'You died', tone: 'bad' };
  if (hasTurn) return { text: `Your turn: ${actionPoints} left`, tone: 'good' };
  return { text: 'Waiting for others', tone: 'dim' };
}

/** The least size of a remembered map, so that the panels beside it seldom move. */
const MIN_SIZE = { x: 17, y: 13 };

function mapOf(memory: Memory): Panel {
  const cells = [...memory.cells.values()];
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
        ...(cell.rival && cell.view === memory.views ? rival : glyphOf(cell.tile)),
      })),
      { ...place(memory.at), text: '@', tone: 'accent' },
    ],
    focus: place(memory.at),
    legend: LEGEND,
  };
}
