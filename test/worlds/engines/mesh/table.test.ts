import { expect, test } from 'vitest';
import { Random } from '../../../../src/actors/random.js';
import { meshMembers } from '../../../../src/worlds/engines/mesh/rules.js';
import { RoutingTable } from '../../../../src/worlds/engines/mesh/server/table.js';

let nowMs = 0;

function table(rules = {}) {
  const defaults = { infinity: 16, capacity: 8, horizon: 'split', equalCost: false, holdMs: 0 };
  const made = new RoutingTable('me', { ...defaults, ...rules }, { now: () => nowMs });
  nowMs = 0;
  made.meet('a');
  made.meet('b');
  return made;
}
const x = (distance) => [{ to: 'x', distance }];
const told = (made, neighbour, atMs = 0) => {
  nowMs = atMs;
  return made.vectorFor(neighbour).find(({ to }) => to === 'x')?.distance;
};

test('the shortest route wins, and its gateway is believed for better or worse', () => {
  const made = table();
  const after = (via, adverts) => (made.learn(via, adverts), made.routeTo('x'));
  expect(after('a', x(4))).toMatchObject({ via: 'a', distance: 5 });
  expect(after('b', x(6))).toMatchObject({ via: 'a', distance: 5 });
  expect(after('b', x(1))).toMatchObject({ via: 'b', distance: 2 });
  expect(after('b', x(9))).toMatchObject({ via: 'b', distance: 10 });
  expect(after('a', [])).toMatchObject({ via: 'b' });
  expect(after('b', x(15))).toBeUndefined();
  expect(after('a', x(1))).toBeDefined();
  expect(after('a', [])).toBeUndefined();
});

test.each([
  ['split', undefined],
  ['poison', 16],
  ['off', 3],
])('with the horizon rule %s a gateway is told %s', (horizon, distance) => {
  const made = table({ horizon });
  made.learn('a', x(2));
  expect([told(made, 'a'), told(made, 'b')]).toEqual([distance, 3]);
});

test('a lost route is advertised as infinity for as long as it is held', () => {
  const made = table({ holdMs: 9000 });
  made.learn('a', x(2));
  nowMs = 1000;
  made.lose('a');
  expect([told(made, 'b', 9999), told(made, 'b', 10_000)]).toEqual([16, undefined]);
});

test('an equal gateway takes over at once, and neither is told of the route', () => {
  const made = table({ equalCost: true });
  made.learn('a', x(2));
  made.learn('b', x(2));
  expect([told(made, 'a'), told(made, 'b')]).toEqual([undefined, undefined]);
  made.lose('a');
  expect(made.routeTo('x')).toEqual({ to: 'x', via: 'b', distance: 3 });
});

test('a table is never larger than its capacity, and has no route to its owner', () => {
  const made = table();
  made.learn(
    'a',
    ['me', ...'0123456789'].map((to) => ({ to, distance: 1 })),
  );
  expect(made.routes().map(({ to }) => to)).toEqual([...'ab01234']);
});

test('a gateway that fills the table gives way to others, down to half of it', () => {
  const made = table();
  const adverts = (ids) => [...ids].map((to) => ({ to, distance: 1 }));
  const held = () =>
    made
      .routes()
      .map(({ to }) => to)
      .join('');
  made.learn('a', adverts('0123456789'));
  made.meet('c');
  expect(held()).toBe('ab0123c');
  made.learn('b', adverts('xyz'));
  made.learn('a', adverts('0123456789'));
  expect([held(), made.hasRoomFor('d')]).toEqual(['ab012cx', false]);
  made.lose('a');
  made.learn('b', adverts('xyz'));
  expect(held()).toBe('bcxyz');
});

const peersIn = (topology, count, capacity = 99) => {
  const bots = [...'abcdefgh'.slice(0, count)].map((name) => ({ name }));
  return meshMembers(capacity)(bots, { topology }, new Random(1)).map(({ peers }) =>
    peers.sort().join(''),
  );
};

test('topologies tell both ends of each link', () => {
  expect(peersIn('line', 4)).toEqual(['b', 'ac', 'bd', 'c']);
  expect(peersIn('ring', 4)).toEqual(['bd', 'ac', 'bd', 'ac']);
  expect(peersIn('star', 4)).toEqual(['bcd', 'a', 'a', 'a']);
  expect(
    peersIn(
      [
        [1, 3],
        [3, 9],
      ],
      3,
    ),
  ).toEqual(['c', '', 'a']);
  expect(peersIn('ring', 1)).toEqual(['']);
  expect(peersIn('random', 0)).toEqual([]);
  expect(peersIn('ring', 3, 2)).toEqual(['b', 'a', '']);
  expect(peersIn('random', 8)).not.toContain('');
});
