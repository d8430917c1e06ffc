import { join } from 'node:path';
import { expect, test } from 'vitest';
import { botworlds, listening, scratch } from '../support/processes.js';
import { written } from '../support/programs.js';

const json = async (...args) => JSON.parse((await botworlds(...args, '--json')).stdout);
const ELECTION = ['--world', 'examples/election/world.ts'];

test.concurrent("a user's world is swept on threads, shrunk, traced and replayed", async () => {
  const [out, trace] = [scratch(), join(scratch(), 'run.jsonl')];
  const { shrunk, coverage } = await json(
    ...['sweep', 'examples/election/election.yaml', ...ELECTION, '--net', 'hostile'],
    ...['--set', 'buggy=true', '--seeds', '13..14', '--jobs', 1, '--out', out],
  );
  expect(coverage).toMatchObject([{ machine: 'node', total: 10 }]);
  const [, ...again] = shrunk[0].command.split(' ');
  const { violations, digest } = await json(...again, '--trace', trace);
  expect(violations[0].invariant).toBe('one-leader');
  expect(await json('replay', trace, ...ELECTION)).toMatchObject({ digest, difference: null });
  expect((await botworlds('replay', trace)).stderr).toContain('--world names your own');
});

test.concurrent(
  'a world outside any project is listed, served, checked and played by its bots',
  async () => {
    const world = written(
      'greeting.mjs',
      `import { accept, connect, defineBot, defineWorld } from 'botworlds';
    import { firstValueFrom } from 'rxjs';
    export default defineWorld({
      name: 'greeting',
      transport: 'tcp',
      server: (host, { address }) => host.subscribe(accept(host, address), (it) => it.write(Buffer.from('hi'))),
      bots: {
        guest: defineBot(async (host, { peers: [server] }) => {
          const { data$ } = await firstValueFrom(connect(host, server));
          host.finish({ ok: true, text: 'heard ' + (await firstValueFrom(data$)) });
        }),
      },
      checks: ['hi', 'ho'].map((id) => ({ id, rule: id, *run(it) { yield* (yield* it.connect()).expect(id); } })),
    });`,
    );
    const flag = ['--world', world];
    expect((await json('list', ...flag)).worlds[0]).toMatchObject({
      name: 'greeting',
      bots: [{ name: 'guest' }, { name: 'tester' }],
    });
    expect(await json('sim', 'greeting', ...flag)).toMatchObject({
      ok: true,
      outcome: { succeeded: 1 },
    });
    const server = await listening(['serve', 'greeting', '--port', 0, ...flag]);
    try {
      expect((await json('bot', 'greeting', server.address, ...flag)).bots).toMatchObject([
        { text: 'heard hi' },
      ]);
      expect(await json('check', 'greeting', server.address, ...flag)).toMatchObject({
        passed: 1,
        failed: 1,
      });
    } finally {
      await server.stop();
    }
  },
);

test.concurrent.each([
  ['export default 1', 'exports no world'],
  ['\nlet x = ;', 'world.ts:2)'],
  ['\nthrow new Error("no")', 'no ('],
])('the world `%s` gets one line', async (source, message) => {
  const { status, stderr } = await botworlds('sim', 'psi', '--world', written('world.ts', source));
  expect({ status, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 2,
    lines: [expect.stringContaining(message)],
  });
});

test.concurrent('a program that loops for ever is stopped', async () => {
  const flags = ['psi', '--server', written('loop.mjs', '\nfor (;;) await null;')];
  const sim = await botworlds('sim', ...flags);
  expect(sim).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^.*loop\.mjs:2 ran for 10 s.*\n$/),
  });
  if (!process.env.SLOW) return;
  expect(await botworlds('sweep', ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in seed 1, your code ran for 10 s'),
  });
});

test.concurrent(
  "a world's timers are virtual, and what it prints stays out of the JSON",
  async () => {
    const world = written(
      'late.mjs',
      `import { setTimeout as sleep } from 'node:timers/promises';
    import { defineWorld } from 'botworlds';
    export default defineWorld({
      name: 'late',
      transport: 'tcp',
      async server() { console.log('hi'); await sleep(5000); throw new Error('late'); },
    });`,
    );
    expect((await json('sim', 'late', '--world', world)).violations).toMatchObject([
      { invariant: 'no-throw', atMs: 5000 },
    ]);
  },
);
