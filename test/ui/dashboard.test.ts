import { render } from 'ink-testing-library';
import { createElement } from 'react';
import { expect, test, vi } from 'vitest';
import { worldModule } from '../../src/bots/psi/index.js';
import { PERSON, withPerson } from '../../src/lab/person.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { flickerFree } from '../../src/ui/dashboard/frames.js';
import { Playing } from '../../src/ui/dashboard/playing.js';
import { Screen } from '../../src/ui/dashboard/screen.js';
import { Timeline } from '../../src/ui/dashboard/timeline.js';
import { Watching } from '../../src/ui/dashboard/watching.js';
import { load } from '../support/runs.js';
import { driving } from '../support/screens.js';

async function watch(scenario = 'psi', overrides = { count: 2 }, seed = 1) {
  const loaded = await load(worldModule, scenario, overrides);
  const view = new Watching(new Timeline(planRun(loaded, seed)), loaded);
  return { view, ...driving(view) };
}

test('at 80×24 it shows the world, the actors, the traffic and the status', async () => {
  const { frame, wait } = await watch();
  wait(3000);
  const rows = frame().split('\n');
  expect(rows).toHaveLength(24);
  expect(rows[0]).toMatch(/^ psi +0\.600 s {2}playing ×0\.2 {2}seed 1 {2}wan {2}✓ invariants$/);
  expect(frame()).toMatch(
    /Route of [^]*│ sound-1 +driving[^]*─ Traffic ─[^]*server → sound-1 +10\d /,
  );
  expect(rows[23]).toMatch(/\? help {2}q quit$/);
});

test('pause, step, step back and seek', async () => {
  const { frame, wait, press } = await watch();
  wait(2000);
  press('space', 'right');
  const before = frame();
  wait(1000);
  expect(frame()).toBe(before);
  press('right');
  expect(frame()).not.toBe(before);
  press('left');
  expect(frame()).toBe(before);
  press('g', '1', '.', '5', 'enter');
  expect(frame()).toContain('1.500 s  paused');
  press('[');
  expect(frame()).toContain('0.900 s  paused');
  press('+', 'r');
  expect(frame()).toContain('0.000 s  playing ×0.4');
  press('n');
  expect(frame()).toContain('seed 2');
});

test('selecting an actor shows its context and filters the traffic, raw on request', async () => {
  const { frame, wait, press } = await watch();
  wait(3000);
  press('down', 'b');
  expect(frame()).toMatch(/>sound-1[^]*Traffic of sound-1, raw .*Context[^]*\\a\\b"/);
  expect(frame()).toContain('keyId 4');
  expect(frame().split('Traffic')[1]).not.toContain('recharger-1');
});

test('watching and rewinding do not change the digest, and the end stays on screen', async () => {
  const { view, frame, wait, press } = await watch();
  wait(5000);
  press('[', 'down', 'tab', 'escape');
  wait(120_000);
  expect(frame()).toMatch(/ended[^]*2 of 2 robots got home/);
  expect(view.show.monitor.result()).toEqual(new Simulation(view.show.plan).finish());
});

test('a cut made by hand is part of the run, through a rewind and in a re-run', async () => {
  const { view, frame, wait, press } = await watch();
  wait(3000);
  press('down', 'c');
  expect(frame()).toMatch(/>sound-1 +cut off/);
  wait(3000);
  press('[', '[');
  wait(120_000);
  const { plan, interventions, monitor } = view.show;
  expect(monitor.result().outcome).toMatchObject({ home: 1, lost: 1 });
  expect(new Simulation(plan, { interventions }).finish()).toEqual(monitor.result());
});

test('v jumps to the first violation, and faults are marked', async () => {
  const faults = [{ link: ['server', 'naive-1'], packet: 2, split: [1] }];
  const { frame, press } = await watch(
    { bots: [{ bot: 'naive' }, { bot: 'sound', at: '1s' }], faults },
    {},
  );
  press('v');
  expect(frame()).toMatch(
    /paused.*✗ 1 broken[^]*\[split at 1\][^]*✗ safe-trip: naive-1 got the wrong/,
  );
});

test('w chooses another scenario, and ? lists the keys', async () => {
  const { frame, press } = await watch();
  press('?');
  expect(frame()).toContain('jump to the first violation');
  press('x', 'w', 'down', 'enter');
  await vi.waitFor(() => expect(frame()).toMatch(/^ psi-firmware /));
});

test('a person can steer a robot home, at their own pace', async () => {
  const loaded = await load(withPerson(worldModule), {
    bots: [{ bot: PERSON, name: 'you' }],
    settings: { radius: 2 },
  });
  const { frame, wait, press } = driving(new Playing(new Timeline(planRun(loaded, 1)), 'you'));
  wait(20_000);
  expect(frame()).toMatch(/advice +103 TURN LEFT/);
  for (let keys = 0; keys < 30; keys++) {
    press('space');
    wait(100);
  }
  expect(frame()).toMatch(/✓ invariants[^]*you got home in \d+ commands/);
});

test('Ink passes keys on, draws the frames, and leaves on q', async () => {
  const { view } = await watch();
  const onLeave = vi.fn();
  const { stdin, lastFrame, unmount } = render(
    createElement(Screen, { view, colour: false, onLeave }),
  );
  await vi.waitFor(() => expect(lastFrame()).toContain('playing'));
  stdin.write(' \x1b[B');
  await vi.waitFor(() => expect(lastFrame()).toMatch(/paused[^]*>sound-1/));
  stdin.write('q');
  await vi.waitFor(() => expect(onLeave).toHaveBeenCalledWith('quit'));
  unmount();
});

test('only the rows that changed are written, and all of them after a resize', () => {
  const terminal = { columns: 3, rows: 2, write: vi.fn() };
  const stream = flickerFree(terminal);
  for (const frame of ['abc\nd', 'abc\ne']) stream.write(frame);
  terminal.columns = 4;
  stream.write('abc\ne');
  expect(terminal.write.mock.calls.slice(1).flat()).toEqual([
    '\x1b[2He\x1b[0m\x1b[K',
    '\x1b[2J\x1b[1Habc\x1b[0m\x1b[K\x1b[2He\x1b[0m\x1b[K',
  ]);
});
