import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { simulate, sweep } from '../../src/index.js';
import { ECHO, journalled, written } from '../support/programs.js';

const node = (source) => `${process.execPath} ${written('program.mjs', source)}`;
const KEY_VALUE = 'examples/key-value/client.ts {host} {port}';

test.concurrent(
  'a Python server is judged by the invariants, with the written faults between',
  async () => {
    const scenario = {
      world: 'psi',
      bots: [{ bot: 'sound', settings: { radius: 2 } }],
      faults: [{ link: ['sound-1', 'server'], packet: 1, delay: '100ms' }],
    };
    const server = 'python3 examples/psi-server/server.py {port}';
    const { violations, outcome, warnings } = await simulate(scenario, { server });
    expect({ violations, robots: outcome.robots }).toEqual({ violations: [], robots: 1 });
    expect(warnings).toEqual([expect.stringContaining('not exact')]);
  },
);

test.concurrent('datagrams pass between two processes', async () => {
  const socket = `import { createSocket } from 'node:dgram'; const socket = createSocket('udp4');`;
  const server = node(
    `${socket} socket.on('message', (m, from) => socket.send(m + '!', from.port)).bind(+process.env.PORT)`,
  );
  const client = node(
    `${socket} socket.on('message', (m) => (console.log('' + m), socket.close())).send('ping', +process.argv[2])`,
  );
  const { ok, printed } = await journalled('raw', { server, clients: [`${client} {port}`] });
  expect({ ok, printed }).toEqual({ ok: true, printed: ['ping!'] });
});

test.concurrent('all that a client wrote arrives before its exit is judged', async () => {
  const client = node(`import { connect } from 'node:net';
    connect(process.env.PORT).resume().end(Buffer.alloc(1e6)); console.error('why'); process.exitCode = 4`);
  const { violations, entries } = await journalled('raw', {
    server: written('echo.mjs', ECHO),
    clients: [client],
  });
  const read = entries.filter(({ type, host }) => type === 'read' && host === 'server');
  expect(read.reduce((sum, { bytes }) => sum + bytes.length, 0)).toBe(1e6);
  expect(violations).toMatchObject([
    { invariant: 'exit-status', detail: 'client-1 exited with status 4: why' },
  ]);
});

test.concurrent(
  'a failure is tried again, and one that does not repeat is only a warning',
  async () => {
    const marker = written('marker', '');
    const client = `if [ -e ${marker} ]; then rm ${marker}; exit 1; fi`;
    const options = { server: written('echo.mjs', ECHO), seeds: { from: 1, to: 1 }, shrink: false };
    const flaky = await sweep('raw', { ...options, clients: [client] });
    expect(flaky).toMatchObject({ ok: true, exact: false });
    expect(flaky.warnings).toContainEqual({
      warning: expect.stringMatching(/^seed 1 broke exit-status once/),
      runs: 1,
    });
    expect(await sweep('raw', { ...options, clients: ['false'] })).toMatchObject({ failed: 1 });
  },
);

test.concurrent('a server that exits at once is refused, and its children are ended', async () => {
  const file = written('pid', '');
  const server = `sleep 60 & echo $! > ${file}; echo oops >&2; exit 3`;
  await expect(simulate('raw', { server, clients: [KEY_VALUE] })).rejects.toThrow(
    'exited with status 3, and did not listen on its port: oops',
  );
  const pid = Number(readFileSync(file, 'utf8'));
  await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'), 10_000);
});
