import { quoted } from '../../../actors/printable.js';
import { insist, Skip } from '../../checking/script.js';
import { textOf } from '../codec.js';
import { cellAt, tileHere } from '../rules/knowledge.js';
import {
  EXIT,
  GOLD,
  inView,
  keyOf,
  LANTERN,
  PLAYER,
  scan,
  TILES,
  UNSEEN,
  WALL,
} from '../rules/maze.js';
import { routeTo, waysTo } from '../rules/routes.js';
import { show, type TestClient } from './client.js';
import { check, lateCheck } from './openings.js';
import { fetch, freeWay, search, standOn, toRival } from './walks.js';

const shown = (rows: readonly string[]): string => quoted(rows.join('\n'));

export function expectShape({ known: { view, gear }, settings }: TestClient): void {
  const radius = settings.viewRadius + Number(gear.includes(LANTERN));
  const side = 2 * radius + 1;
  const fits = (tile: string, x: number, y: number): boolean =>
    inView(x - radius, y - radius, radius) ? [...TILES, PLAYER].includes(tile) : tile === UNSEEN;
  insist(
    view.length === side &&
      view.every((row, y) => row.length === side && [...row].every((tile, x) => fits(tile, x, y))),
    `${side} rows of ${side} tiles, with X in the corners only`,
    shown(view),
  );
}

/** Gives a function to call after each view of a player who is alone and picks nothing up. */
function steadyMap(client: TestClient): () => void {
  const tiles = new Map<number, string>();
  const compare = ({ view, at } = client.known): void =>
    scan(view, at, (cell, tile) => {
      const before = tiles.get(keyOf(cell)) ?? tile;
      const where = `[${cell.x - at.x},${cell.y - at.y}]`;
      if (before !== tile) insist(false, `${before} at ${where}, as before`, shown(view));
      tiles.set(keyOf(cell), tile);
    });
  compare();
  return compare;
}

/** Whether another player's view shows a place that this one has seen too. */
function isAmongKnown({ known }: TestClient, view: readonly string[]): boolean {
  return [...known.cells.values()].some((centre) => {
    let fits = true;
    scan(view, centre, (cell, tile) => {
      fits &&= tile === PLAYER || tile === (cellAt(known, cell)?.tile ?? WALL);
    });
    return fits;
  });
}

export const views = [
  check('look/shape', 'A view is a square of tiles, with X for its corners', expectShape),
  check('look/self', 'A view does not show the player itself', ({ known: { view } }) => {
    const centre = view.length >> 1;
    insist(view[centre]?.[centre] !== PLAYER, 'no P at the centre', shown(view));
  }),
  check('look/free', 'LOOK costs no action point', function* (client) {
    for (let n = 0; n <= Math.min(client.settings.actionPoints, 20); n++) yield* client.look();
    yield* client.expectNews(['endOfTurn']);
  }),
  lateCheck(
    'look/rival',
    'Players see each other as P, in their turn or out of it',
    function* (client) {
      const rival = yield* client.meetRival();
      const direction = yield* search(client, (cell) => cell.rival);
      if (!direction) {
        insist(!isAmongKnown(client, rival.known.view), 'P where the other player stands', 'none');
        throw new Skip('it needs the other player within reach');
      }
      const view = yield* rival.look();
      const back = ({ N: 'S', E: 'W', S: 'N', W: 'E' } as const)[direction];
      const seen = waysTo(rival.known, (cell) => cell.rival).includes(back);
      insist(seen, `P one step to the ${back}`, shown(view));
    },
  ),
  check('look/whole-map', 'Views agree with one another, up to the map’s edge', (client) =>
    search(client, () => false, steadyMap(client)),
  ),
  lateCheck('join/reachable', 'A player starts where an exit can be reached', function* (client) {
    if (tileHere(client.known) === EXIT || (yield* search(client, ({ tile }) => tile === EXIT)))
      return;
    if (routeTo(client.known, ({ rival }) => rival)) throw new Skip('another player is in the way');
    insist(false, 'an exit', 'none in all that can be reached');
  }),
  lateCheck('look/lantern', 'A lantern widens the view by one', function* (client) {
    yield* fetch(client, LANTERN);
    expectShape(client);
  }),
  lateCheck(
    'look/hints',
    'RENDERHINT follows a view, with two or more hints on it',
    function* (client) {
      yield* client.meetRival();
      yield* toRival(client);
      yield* client.look();
      client.news = client.news.slice(-1);
      yield* client.look();
      const { news } = client;
      const hinted = [...news.entries()].filter(([, reply]) =>
        textOf(reply).startsWith('RENDERHINT'),
      );
      if (hinted.length === 0) throw new Skip('the server sends no hints');
      for (const [n, reply] of hinted) {
        const view = news[n - 1];
        insist(
          view?.type === 'lookReply',
          'LOOKREPLY before it',
          show(...news.slice(n - 1, n + 1)),
        );
        const radius = view.rows.length >> 1;
        const hints = reply.type === 'renderHint' ? reply.hints : [];
        const inside = hints.every(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) <= radius);
        insist(hints.length > 1 && inside, 'two or more hints within the view', show(reply));
      }
    },
  ),
  lateCheck('change/move', 'A player who can see a move should get CHANGE', function* (client) {
    const rival = yield* client.meetRival();
    yield* toRival(client);
    yield* client.takeTurn();
    yield* rival.look();
    rival.news = [];
    yield* client.move(freeWay(client));
    yield* rival.expect('CHANGE', 'change');
  }),
  lateCheck(
    'change/pickup',
    'A player who can see a pick-up should get CHANGE',
    function* (client) {
      yield* standOn(client, GOLD);
      const rival = yield* client.meetRival();
      yield* toRival(rival);
      yield* client.takeTurn();
      yield* rival.look();
      yield* client.act('PICKUP', 'succeed');
      yield* rival.expect('CHANGE after a pick-up', 'change');
    },
  ),
  lateCheck('shout/heard', 'A shout reaches the next player as a MESSAGE', function* (client) {
    const rival = yield* client.meetRival();
    // Only those nearby need hear it. One of the two shouts out of turn.
    yield* toRival(client);
    for (const [from, to, text] of [
      [client, rival, 'Oi you there'],
      [rival, client, 'Who me'],
    ] as const) {
      from.say(`SHOUT ${text}`);
      while (!to.heard('message').some((message) => textOf(message).includes(text))) {
        yield* to.expect(`a MESSAGE with "${text}"`, 'message');
      }
    }
  }),
  check('shout/free', 'SHOUT has no response, and costs no action point', function* (client) {
    for (let n = 0; n <= Math.min(client.settings.actionPoints, 20); n++) client.say('SHOUT Oi');
    yield* client.look();
    yield* client.expectNews(['endOfTurn']);
  }),
];
