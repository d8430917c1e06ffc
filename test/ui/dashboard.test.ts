import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { render } from 'ink-testing-library';
import { createElement } from 'react';
import { expect, test, vi } from 'vitest';
import { worldModule } from '../../src/bots/psi/index.js';
import { tracing } from '../../src/cli/files.js';
import { PERSON, withPerson } from '../../src/lab/person.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { Trace } from '../../src/lab/trace/reader.js';
import { rerun } from '../../src/lab/trace/rerun.js';
import { flickerFree } from '../../src/ui/dashboard/frames.js';
import { Playing } from '../../src/ui/dashboard/playing.js';
import { Screen } from '../../src/ui/dashboard/screen.js';
import { Timeline } from '../../src/ui/dashboard/timeline.js';
import { Watching } from '../../src/ui/dashboard/watching.js';
import { scratch } from '../support/processes.js';
import { load } from '../support/runs.js';
import { driving } from '../support/screens.js';

async function watch(scenario = 'psi', overrides = { count: 2 }, seed = 1) {
  const loaded = await load(worldModule, scenario, overrides);
  const view = new Watching(new Timeline(planRun(loaded, seed)), loaded);
  return { view, ...driving(view) };
}

async function traced(simulation) {
  const path = join(scratch(), 'run.jsonl');
  await tracing(simulation.run, path, 'sim', () => simulation.complete());
  return Trace.open(path);
}

test('at 80×24 it shows the world, the actors, the traffic and the status', async () => {
  const { frame, wait } = await watch();
  wait(3000);
  const rows = frame().split('\n');
  expect(rows).toHaveLength(24);
  expect(rows[0]).toMatch(/^ psi +0\.600 s {2}playing ×0\.2 {2}seed 1 {2}wan {2}✓ invariants$/);
  expect(frame()).toMatch(
    /Route of [^]*│ S sound-1 +driving[^]*─ Traffic ─[^]*server → sound-1 +10\d /,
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
  expect(frame()).toMatch(/>S sound-1[^]*Traffic of sound-1, raw .*Context[^]*\\a\\b"/);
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
  expect(frame()).toMatch(/>S sound-1 +cut off/);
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
    /paused.*✗ 1 broken[^]*✗ safe-trip at[^]*naive-1 got the wrong[^]*\[split at 1\] \d+\n +└ arrived as "\d" \+ "\d+\\a\\b"/,
  );
  expect(frame()).not.toContain('sound-1');
});

test('v again goes to the next violation, and then says that there is no more', async () => {
  const bots = [{ bot: 'naive' }, { bot: 'naive', name: 'late', at: '1s' }];
  const faults = ['naive-1', 'late'].map((bot) => ({
    link: ['server', bot],
    packet: 2,
    split: [1],
  }));
  const { frame, press } = await watch({ bots, faults }, {});
  press('v', 'v');
  expect(frame()).toMatch(/\nlate got the wrong idea[^]*The traffic of late/);
  press('v');
  expect(frame()).toMatch(/\nlate got the wrong idea[^]*There is no further violation/);
});

test('on a clean run v says that there is no violation, and stays where it was', async () => {
  const { frame, wait, press } = await watch();
  wait(3000);
  press('v');
  expect(frame()).toMatch(/0\.600 s {2}paused[^]*There is no violation: every invariant holds/);
});

test('e and E step between notable events, and the story goes to one', async () => {
  const faults = [
    { partition: ['sound-1'], at: '300ms', for: '100ms' },
    { crash: 'sound-2', at: '450ms' },
  ];
  const { frame, press } = await watch(
    { bots: [{ bot: 'sound', count: 2 }], faults, net: 'wan' },
    {},
  );
  press('e');
  expect(frame()).toMatch(
    /0\.300 s[^]*! the network is cut: sound-1 can no longer reach the others/,
  );
  press('e', 'e');
  expect(frame()).toMatch(/0\.450 s[^]*! sound-2 crashes/);
  press('E');
  expect(frame()).toMatch(/0\.400 s[^]*! the cut is healed: sound-1 can reach the others again/);
  press('tab', 'tab', 'tab', 'tab', 'up', 'enter');
  expect(frame()).toContain('0.300 s  paused');
});

test("the statechart has the actor's states, its last transition and its timers", async () => {
  const { frame, wait, press } = await watch();
  wait(3000);
  press('down');
  expect(frame()).toMatch(/Statechart of robot[^]*○ naming[^]*● driving[^]*► turnLeft: stayed/);
  expect(frame()).toMatch(/silence in 0\.9\d\d s/);
});

test('a delayed transition counts down in virtual time', async () => {
  const { frame, press } = await watch({ bots: [{ bot: 'recharger' }], net: 'wan' }, {});
  press('down');
  for (let steps = 0; steps < 200 && !frame().includes('● recharging'); steps++) press('right');
  expect(frame()).toMatch(/after \w+ in \d\.\d+ s/);
});

test('the traffic scrolls and is searched, and a message or a context opens in full', async () => {
  const { frame, wait, press } = await watch();
  wait(3000);
  press('/', ...'key req', 'enter');
  expect(frame()).toMatch(/Traffic with "key req": 2 of 2[^]*\n>.*107 KEY REQUEST/);
  press('home', 'enter');
  expect(frame()).toContain(
    '000000  31 30 37 20 4b 45 59 20 52 45 51 55 45 53 54 07  107 KEY REQUEST.',
  );
  press('escape', 'escape', 'home');
  expect(frame()).toMatch(/Traffic: 1 of \d+[^]*listening on/);
  press('escape', 'down', 'enter');
  expect(frame()).toMatch(/Context of sound-1[^]*\n {2}terrain\n {4}kind tester\n/);
});

test.each([
  ['a crash and a restart', ['down', 'x', 'right', 'x'], /sound-1 crashes[^]*sound-1 starts again/],
  ['a reset', ['down', 'd'], /sound-1 has its connections reset by hand/],
  ['a worse network', ['f', 'f'], /the network is made worse by hand/],
])('%s by hand changes the run, and replays from its trace', async (_, keys, told) => {
  const { view, wait, press } = await watch();
  wait(3000);
  press(...keys);
  wait(3000);
  press('[', '[', 'space');
  view.show.paused = false;
  wait(600_000);
  const { plan, interventions, monitor, story } = view.show;
  expect(story.events.map(({ text }) => text).join('\n')).toMatch(told);
  expect(monitor.result().violations).toEqual([]);
  expect(monitor.result().digest).not.toBe(new Simulation(plan).finish().digest);

  const trace = await traced(new Simulation(plan, { interventions }));
  expect(await rerun(trace)).toMatchObject({ difference: null, truncated: false });
  const replay = Timeline.of(trace);
  driving(new Watching(replay)).wait(600_000);
  expect(replay.recording).toBeUndefined();
  expect(replay.monitor.result()).toEqual(monitor.result());
});

test('a fault that can have no effect is refused, with the reason', async () => {
  const { frame, press } = await watch();
  press('x');
  expect(frame()).toContain('Select an actor first');
  press('F');
  expect(frame()).toContain('The network is as the scenario has it');
});

test('a trace that today runs otherwise is shown as it was recorded', async () => {
  const { view } = await watch();
  const trace = await traced(new Simulation(view.show.plan));
  writeFileSync(trace.path, readFileSync(trace.path, 'utf8').replace('"seed":1', '"seed":2'));
  const replay = Timeline.of(await Trace.open(trace.path));
  const { frame, wait } = driving(new Watching(replay));
  expect(frame()).toContain('0.000 s  playing');
  for (let ticks = 0; ticks < 3; ticks++) wait(600_000);
  expect(frame()).toMatch(/ended.*wan, recorded[^]*2 of 2 robots got home/);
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
  await vi.waitFor(() => expect(lastFrame()).toMatch(/paused[^]*>S sound-1/));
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
