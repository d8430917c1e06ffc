import { expect, test } from 'vitest';
import { worldModule } from '../../../../src/bots/p2p-cp/index.js';
import { Simulation } from '../../../../src/lab/run/simulation.js';
import { planRun } from '../../../../src/lab/scenario/plan.js';
import { load } from '../../../support/runs.js';

async function mesh() {
  const bots = ['ada', 'ben', 'benno', 'cleo'].map((name) => ({ bot: 'relay', name }));
  const scenario = {
    settings: {
      topology: [
        [1, 2],
        [2, 3],
      ],
    },
    bots,
  };
  const simulation = new Simulation(planRun(await load(worldModule, scenario), 1));
  const type = (line) => {
    const answer = simulation.run.running.get('ada').controls.command(line);
    for (const endMs = simulation.nowMs + 500; simulation.nowMs < endMs;) simulation.step();
    return answer;
  };
  while (simulation.nowMs < 500) simulation.step();
  return { type, monitor: simulation.monitor };
}

test('a person lists, joins, writes and sends', async () => {
  const { type, monitor } = await mesh();
  expect(type('who')).toBe('ben: a neighbour\nbenno: 2 hops, via ben');
  expect(type('join 10.0.0.4')).toBe('calling 10.0.0.4');
  for (const line of ['say ben hello', 'all good  morning', 'send cl', 'say nno far'])
    expect(type(line)).toBeUndefined();
  expect(monitor.result()).toMatchObject({
    ok: true,
    outcome: { acknowledged: 6, messages: 5, files: 1 },
  });
  const [graph, table] = monitor.reporter.scene('benno');
  expect(graph.edges.map(({ from, to, state }) => `${[from, to].sort()} ${state}`).sort()).toEqual([
    'ada,ben route',
    'ada,cleo up',
    'ben,benno route',
  ]);
  expect(table.rows).toEqual([
    ['ben', 1, ''],
    ['ada', 2, 'ben'],
    ['cleo', 3, 'ben'],
  ]);
});

test('what cannot be done is answered with the reason', async () => {
  const { type } = await mesh();
  expect(type('say cleo hi')).toMatch(/nobody called "cleo"/);
  expect(type('say be hi')).toMatch(/several/);
  expect(type('say ben')).toBe('usage: say NODE TEXT');
  expect(type(`say ben ${'x'.repeat(1261)}`)).toMatch(/at most 1260 bytes/);
  expect(type('join example')).toMatch(/IPv4/);
  expect(type('constructor')).toMatch(/^the commands are/);
});
