import { readFileSync } from 'node:fs';
import { Subject } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/vk-rpc/index.js';
import { Secret } from '../../../src/worlds/settings.js';
import { failedChecks, failures, onSockets, simulate } from '../../support/runs.js';
import { BOTH, KEY, TCP, UDP } from './support.js';

test.each(['vk-rpc', 'vk-rpc-udp'])('%s loses no call in its restarts', async (name) => {
  const { ok, outcome, reporter } = await simulate(worldModule, name);
  expect({ ok, ...outcome }).toMatchObject({ ok: true, lost: 0, failed: 0 });
  expect(outcome.answered + outcome.cancelled + outcome.timedOut).toBe(outcome.calls);
  expect(reporter.summary()[1]).toContain('No call was lost');
  expect(reporter.scene(undefined, 0)[0].kind).toBe('bars');
});

describe.each(BOTH)('over %s', (_, transport) => {
  const scenario = {
    settings: { ...transport, actors: 1, calls: 6, pause: '200ms', size: 1500 },
    bots: [{ bot: 'mixed' }],
    faults: [{ at: '100ms', stop: 'server', for: '100ms' }],
    limit: '4m',
  };

  test('a run repeats by its seed', async () => {
    const digest = async (seed) =>
      (await simulate(worldModule, scenario, { seed, net: 'lossy' })).digest;
    const [first, again, other] = [await digest(1), await digest(1), await digest(2)];
    expect([again === first, other === first]).toEqual([true, false]);
  });

  test('the invariants hold on a hostile network', async () => {
    expect(await failures(worldModule, scenario, 4)).toEqual([]);
  });

  test('it runs on sockets', async () => {
    const result = await onSockets(worldModule, {
      ...scenario,
      settings: { ...scenario.settings, pause: '100ms', inFlight: 1 },
      bots: [{ bot: 'echo' }],
    });
    expect(result).toMatchObject({ ok: true, outcome: { answered: 6 } });
  });

  test('the server passes every check', async () => {
    expect(await failedChecks(worldModule, { settings: transport })).toEqual([]);
  });
});

test.each([
  [{}, ['nonce', 'nonce', 'handshake', 'handshake', 'rpc', 'rpc']],
  [TCP, ['nonce', 'nonce', 'sealed', 'sealed', 'sealed', 'sealed']],
  [UDP, ['datagram', 'datagram', 'datagram']],
])('an observer follows a call with the settings %j', async (written, expected) => {
  const settings = { ...written, calls: 1 };
  const { entries } = await simulate(worldModule, { settings, bots: [{ bot: 'echo' }] });
  const key = new Secret(readFileSync(KEY, 'utf8'));
  const dissector = worldModule.world.dissect({ transport: 'tcp', ...settings, key });
  const [up$, down$, seen] = [new Subject(), new Subject(), []];
  up$.pipe(dissector.toServer).subscribe((message) => seen.push(message));
  down$.pipe(dissector.toClient).subscribe((message) => seen.push(message));
  for (const { type, host, bytes } of entries) {
    if (type === 'sent') (host === 'server' ? down$ : up$).next(bytes);
  }
  const types = seen.map(({ type }) => type);
  expect(types.slice(0, expected.length)).toEqual(expected);
});

test("a person's commands become calls", async () => {
  let controls;
  const typing = ['/wait k', '/set k a b', '/sleep 9000', '/cancel', '/echo hi', '/bye'];
  const start = (host, config) => {
    controls = worldModule.player.start(host, config);
    typing.forEach((line, n) => host.clock.after(100 * n, () => controls.command(line)));
  };
  const run = await simulate(
    { ...worldModule, bots: { me: { start } } },
    { bots: [{ bot: 'me' }] },
  );
  expect(run).toMatchObject({ ok: true, outcome: { answered: 3, cancelled: 1 } });
  expect(
    controls
      .scene()[0]
      .lines.map(({ text }) => text)
      .join(),
  ).toContain('"a b", version 1');
  expect(controls.command('/sleep long')).toContain('sleep MS');
});
