import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { load } from '../../support/runs.js';

const { world, player, arena } = worldModule;
const still = { start: (host, config) => arena.harness(() => () => 'wait').start(host, config) };

/** A run in which `you` lands on [0,0] and others later, stepped by the test. */
async function begin(you, settings, others = []) {
  const bots = [{ bot: 'you', name: 'you' }, ...others];
  const scenario = { settings: { size: 5, obstacles: 0, pits: 0, ...settings }, bots, limit: '1m' };
  const simulation = new Simulation(
    planRun(await load({ ...worldModule, bots: { you, still } }, scenario), 1),
  );
  const wait = (ms) => {
    for (const end = simulation.nowMs + ms; simulation.nowMs < end && simulation.step(););
  };
  wait(100);
  return { simulation, wait, controls: (name) => simulation.run.running.get(name).controls };
}

const newsOf = (controls) => controls.scene()[2].lines.map(({ text }) => text);

test('arrows turn and then drive, and the map keeps what was seen', async () => {
  const { wait, controls } = await begin(player, { pits: [[-1, 0]], obstacles: [[1, -2]] });
  const you = controls('you');
  for (const key of ['down', 'down', 'right', 'right', 'down', 'down']) you.press(key);
  wait(200);
  const [map] = you.scene();
  expect(map).toMatchObject({ title: '[1,-1] SOUTH ', width: 5, height: 5 });
  expect(map.cells.filter(({ text }) => text !== '·')).toMatchObject([
    { x: 3, y: 4, text: '██' },
    { x: 1, y: 2, text: '()' },
    { x: 3, y: 3, text: '@▼' },
  ]);
  expect(newsOf(you)).toEqual(['Obstructed']);
});

test('a person types orders, shoots a robot down and wins', async () => {
  const { simulation, wait, controls } = await begin(player, { shields: 1 }, [
    { bot: 'still', at: '1s' },
  ]);
  const you = controls('you');
  expect(you.command('dance')).toContain('forward 3');
  you.command('back 2');
  wait(1500);
  for (const key of ['m', 'space', 'space']) you.press(key);
  expect(simulation.finish()).toMatchObject({ ok: true, outcome: { winner: 'you' } });
  expect(newsOf(you)).toEqual([
    'Robot cannot lay mines',
    'You hit still-1',
    'You destroyed still-1',
    'You won as the last robot standing',
  ]);
});

test('the console lists, dumps, purges and quits', async () => {
  const { simulation, wait, controls } = await begin(player, {
    obstacles: [[2, 1, 1, 1]],
    mines: [[-2, 0]],
  });
  const [{ command }, you] = [controls('server'), controls('you')];
  const robot = 'you (person) [0,0] NORTH, shields 5, shots 3, NORMAL';
  expect(command('robots')).toBe(robot);
  expect(command('dump')).toBe(
    `WORLD [-2,-2] to [2,2]\nOBSTACLE [1,1] to [2,1]\nMINE [-2,0]\n${robot}`,
  );
  expect(command('purge HAL')).toBe('There is no robot "HAL".');
  expect([command('purge YOU'), command('robots')]).toEqual(['Purged you.', 'No robots.']);
  const finished = [];
  simulation.run.entry$.subscribe(({ type, host }) => type === 'finish' && finished.push(host));
  command('quit');
  wait(100);
  expect([finished, newsOf(you)]).toEqual([['server', 'you'], ['You were destroyed']]);
  expect(simulation.finish().violations).toEqual([]);
});

test('a strategy is shown each look, and is scored by its place', async () => {
  const shown = [];
  const strategy = () => (observation) => {
    shown.push(observation);
    if (!observation.last) return 'back 2';
    return observation.objects.some(({ type }) => type === 'ROBOT') ? 'fire' : 'wait';
  };
  const { simulation } = await begin(arena.harness(strategy), { shields: 2, visibility: 2 }, [
    { bot: 'still', at: '200ms' },
  ]);
  const { outcome } = simulation.finish();
  expect(shown.at(-1)).toEqual({
    position: [0, -2],
    direction: 'NORTH',
    shields: 2,
    shots: 1,
    range: 3,
    objects: expect.arrayContaining([{ direction: 'NORTH', type: 'ROBOT', distance: 2 }]),
    last: 'Hit',
  });
  expect(['you', 'still-1'].map((name) => arena.score(outcome, name))).toEqual([1, 2]);
});

test('an answer that is no action is an error, and loses the match', async () => {
  const { simulation } = await begin(
    arena.harness(() => () => 'fly'),
    {},
    [{ bot: 'still' }],
  );
  const { violations, outcome } = simulation.finish();
  expect(violations[0].detail).toContain('its answer is no action');
  expect(arena.score(outcome, 'you')).toBe(2);
});

test.each([
  [
    { '-s': '2', '-o': '1,-1' },
    { size: 2, obstacles: [[1, -1]], pits: 0, mines: 0 },
  ],
  [
    { '-v': '3', '-pt': 'none', '-m': 'random' },
    { visibility: 3, pits: 0, mines: 1 },
  ],
])('the reference flags %j are settings', (flags, settings) => {
  expect(world.serveFlags.toSettings(flags)).toEqual(settings);
});

test.each([
  [{ size: 3, pits: [[2, 0]] }, 'coordinates from -1 to 1'],
  [{ size: 1001, obstacles: [[-500, -500, 500, 500]] }, 'at most 100000 cells'],
  [{ obstacles: 'many' }, 'a count, or a list'],
  [{ repairTime: '1.5s' }, 'whole seconds'],
])('the settings %j are refused', (settings, message) => {
  expect(world.settings.safeParse(settings).error.message).toContain(message);
});
