import { of, timer } from 'rxjs';
import { expect, test } from 'vitest';
import { assign, createMachine, fromPromise } from 'xstate';
import { defineBot, defineWorld, simulate, sweep } from '../../src/index.js';
import { journalled } from '../support/programs.js';

const worldWith = (start, more) =>
  defineWorld({
    name: 'own',
    transport: 'tcp',
    server() {},
    bots: { bot: defineBot(start) },
    ...more,
  });
const scenario = { world: 'own', bots: [{ bot: 'bot' }] };
const run = (start, options) => simulate(scenario, { world: worldWith(start), ...options });
const done = (host, text = 'done') => host.finish({ ok: true, text });
const running = (machine) => (host) =>
  host.subscribe(host.run(machine, { name: 'it', input: {} }).ended$, () => done(host));

test.each([false, true])('a promise beats a later timer (sockets: %s)', async (sockets) => {
  const race = createMachine({
    initial: 'racing',
    states: {
      racing: {
        invoke: { src: fromPromise(async () => 1), onDone: 'won' },
        after: { 1000: 'lost' },
      },
      won: { type: 'final' },
      lost: { entry: () => expect.unreachable() },
    },
  });
  expect(await run(running(race), { sockets })).toMatchObject({
    ok: true,
    outcome: { succeeded: 1 },
  });
});

test('sleeps and global timers take virtual time', async () => {
  const result = await run(async (host) => {
    await host.sleep(60_000);
    await new Promise((resolve) => setTimeout(resolve, 30_000));
    timer(500).subscribe(() => done(host));
  });
  expect(result).toMatchObject({ ok: true, virtualMs: 90_500 });
});

const boom = () => {
  throw new Error('boom');
};
const THROWERS = {
  'an async program': async () => boom(await null),
  'a stray promise': (host) => done(host, String(Promise.resolve().then(boom))),
  'a tick': (host) => done(host, String(process.nextTick(boom))),
  'a subscriber': (host) => done(host, String(of(1).subscribe(boom))),
  'an invoked promise': running(
    createMachine({ invoke: { src: fromPromise(async () => boom()) } }),
  ),
};

test.each(
  Object.keys(THROWERS).flatMap((name) => [
    [name, false],
    [name, true],
  ]),
)('a throw in %s is no-throw, with its file and line (sockets: %s)', async (name, sockets) => {
  const { violations } = await run(THROWERS[name], { sockets });
  expect(violations).toMatchObject([
    {
      invariant: 'no-throw',
      detail: expect.stringMatching(/boom \(test.library.async\.test\.ts:\d+\)$/),
    },
  ]);
});

test('runs side by side keep their errors apart', async () => {
  const slow = async (host) => {
    for (let n = 0; n < 1000; n++) await host.sleep(1);
    done(host);
  };
  const results = await Promise.all([run(slow), run(THROWERS['a stray promise']), run(slow)]);
  expect(results.map(({ ok }) => ok)).toEqual([true, false, true]);
});

test('a cycle of always transitions is a violation, in a child too', async () => {
  const cycle = () =>
    createMachine({ initial: 'a', states: { a: { always: 'b' }, b: { always: 'a' } } });
  for (const machine of [cycle(), createMachine({ invoke: { src: cycle() } })]) {
    expect((await run(running(machine))).violations).toMatchObject([
      { invariant: 'no-throw', detail: expect.stringContaining('Infinite loop') },
    ]);
  }
});

test('children are journalled, under names that repeat', async () => {
  const child = createMachine({
    initial: 'a',
    states: { a: { after: { 5: 'b' } }, b: { type: 'final' } },
  });
  const parent = createMachine({
    context: {},
    entry: assign({ child: ({ spawn }) => spawn(child) }),
    initial: 'waiting',
    states: { waiting: { on: { '*': 'over' } }, over: { type: 'final' } },
  });
  for (let n = 0; n < 2; n++) {
    const { entries } = await journalled(scenario, { world: worldWith(running(parent)) });
    expect(entries.flatMap(({ actor, event }) => (actor ? `${actor} ${event}` : []))).toEqual([
      'it/child:1 xstate.init',
      'it/child:1 xstate.after.5.(machine).a',
      'it xstate.done.actor.child:1',
    ]);
  }
});

test.each([
  ['crash', 'kept synced=one'],
  ['stop', 'kept renamed synced=one+two'],
])('after a %s a host reads back "%s"', async (how, found) => {
  const world = worldWith((host) => {
    const { files } = host;
    if (host.clock.now() > 0)
      return done(host, `${files.names().join(' ')}=${files.read('synced')}`);
    files.draft().keep(['kept']);
    files.write('synced', Buffer.from('one'));
    files.sync('synced');
    files.append('synced', Buffer.from('+two'));
    files.write('unsynced', Buffer.from('x'));
    files.rename('unsynced', 'renamed');
  });
  const faults = [{ at: '1s', for: '1s', [how]: 'bot-1' }];
  const { entries } = await journalled({ ...scenario, faults }, { world });
  expect(entries.find(({ type }) => type === 'finish').verdict.text).toBe(found);
});

test('several servers know each other, and a bot knows them all', async () => {
  const tell = (host, { peers }) =>
    host.log(`${host.name}: ${peers.map((peer) => host.net.nameOf(peer))}`);
  const { printed } = await journalled(scenario, {
    world: worldWith(tell, { servers: 2, server: tell }),
  });
  expect(printed).toEqual(['server-1: server-2', 'server-2: server-1', 'bot-1: server-1,server-2']);
});

test('a sweep says where a seed fails to repeat', async () => {
  let calls = 0;
  const world = worldWith(async (host) => done(host, String(await host.sleep(10 * ++calls))));
  expect(await sweep(scenario, { world, seeds: { from: 3, to: 4 } })).toMatchObject({
    exact: false,
    divergences: [
      {
        seed: 3,
        first: expect.stringMatching(/^at 10 ms, bot-1 finish/),
        second: expect.stringMatching(/^at 20 ms, bot-1 finish/),
        usualCauses: expect.stringContaining('Math.random'),
      },
    ],
  });
});

test.each([
  [{ sead: 1 }, 'options.sead: unknown key "sead"; did you mean "seed"?'],
  [{ seed: NaN }, 'options.seed: expected number, received NaN'],
  [{ count: -1 }, 'options.count: expected number to be >=0'],
])('simulate rejects %o', async (options, message) => {
  await expect(simulate('psi', options)).rejects.toThrow(message);
});
