import { expect, test } from 'vitest';
import { attach } from '../../src/actors/attach.js';
import { listen } from '../../src/actors/callbacks.js';
import { silence } from '../../src/actors/operators.js';
import { worldModule } from '../../src/bots/psi/index.js';
import { toJUnit } from '../../src/lab/check/junit.js';
import { runSuite } from '../../src/lab/check/suite.js';
import { MemoryEnvironment } from '../../src/lab/run/memory-environment.js';
import { planServer } from '../../src/lab/run/online.js';
import { Run } from '../../src/lab/run/run.js';
import { serverCodec } from '../../src/worlds/psi/codec.js';
import { PILOTS } from '../../src/worlds/psi/rules/pilots.js';
import { session } from '../../src/worlds/psi/server/session.js';
import { checkInMemory } from '../support/checks.js';
import { withServer } from '../support/runs.js';

const checked = (serve) =>
  checkInMemory(
    withServer(worldModule, { start: (host, { address }) => listen(host, address, serve(host)) }),
  );
const failed = (results) => results.filter(({ status }) => status === 'failed');

test('a server that takes one client at a time is told just that', async () => {
  const results = await checked((host) => {
    const waiting = [];
    const serveNext = () => {
      const input = { pilot: PILOTS.forecast, tripLimitMs: 600_000 };
      const running = attach(host, waiting[0], session, { input, codec: serverCodec });
      running.receive(running.heard$.pipe(silence(1000, host.clock)));
      host.subscribe(running.ended$, () => waiting.shift() && waiting[0] && serveNext());
      waiting[0].resume();
    };
    return (connection) => (waiting.push(connection) === 1 ? serveNext() : connection.pause());
  });
  expect(failed(results)).toMatchObject([{ id: 'parallel/two' }]);
  expect(results.filter(({ status }) => status === 'passed').length).toBeGreaterThan(50);
});

test.each([
  ['is silent', () => undefined, 'nothing for 2000 ms'],
  ['answers junk', (connection) => connection.write(Buffer.from('\x1b[2J')), '"\\x1b[2J"'],
  ['floods', (connection) => connection.write(Buffer.alloc(50_000_000)), '(50000000 bytes)'],
])('a server that %s fails the first check, with the bytes', async (_, answer, got) => {
  const results = await checked(() => answer);
  expect(failed(results)).toMatchObject([
    { expected: '"107 KEY REQUEST\\a\\b"', got: expect.stringContaining(got) },
  ]);
  expect(failed(results)[0].transcript.join()).toContain('sent     "Oompa Loompa\\a\\b"');
});

test('a peer’s text stays text in JUnit', () => {
  const xml = toJUnit('psi', [
    { id: 'a', rule: '"r"', status: 'failed', ms: 5, expected: '<b>', got: '\0&' },
  ]);
  expect(xml).toContain(
    '<failure message="&#34;r&#34;">expected: &#60;b&#62;\ngot: \\x00&#38;</failure>',
  );
});

test('on a machine that runs late, a verdict that rests on timing is withheld', async () => {
  const plan = planServer(worldModule, {}, 1);
  const memory = new MemoryEnvironment(plan, (entry) => run.record(entry));
  const run = new Run(plan, memory);
  run.begin();
  const clock = {
    now: () => memory.clock.now(),
    after: (ms, then) => memory.clock.after(ms + 150, then),
  };
  const environment = { __proto__: memory, clock };
  const results = await runSuite(
    { plan, environment, server: memory.addressOf('server'), real: true },
    { only: ['timeout/name', 'key/five'] },
    (isDone) => run.drive(() => !isDone() && memory.clock.step()),
  );
  expect(results).toMatchObject([
    { id: 'key/five', status: 'passed' },
    { id: 'timeout/name', status: 'skipped', reason: expect.stringContaining('cannot be told') },
  ]);
});
