import { afterEach, describe, expect, test, vi } from 'vitest';
import { Download } from '../../../src/bots/irc/client/dcc/download.js';
import { worldModule } from '../../../src/bots/irc/index.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { Batcher } from '../../../src/worlds/irc/server/batcher.js';
import { Registry } from '../../../src/worlds/irc/server/registry.js';
import { Peer } from '../../../src/worlds/irc/server/state.js';
import { failedChecks, failures, load, onSockets, simulate } from '../../support/runs.js';

const SMALL = {
  settings: { servers: 2, ping: '1s', reconnect: '500ms', pause: '2s', stay: '8s' },
  bots: [{ bot: 'chatter', count: 3, at: '500ms' }],
  limit: '16s',
};

describe('runs', () => {
  test('the bundled one goes through a split, a rejoin, CTCP and DCC', async () => {
    const { violations, outcome, reporter } = await simulate(worldModule, 'irc');
    expect(violations).toEqual([]);
    expect(outcome).toMatchObject({ splits: 1, links: 3, dccChats: 1, dccFiles: 1 });
    for (const count of ['collisions', 'kicks', 'ctcpReplies'])
      expect(outcome[count], count).toBeGreaterThan(0);
    const tree = reporter.scene()[1].lines.map((line) => line.map(({ text }) => text).join(''));
    expect(tree).toEqual([
      expect.stringMatching(/^server-1.irc \d/),
      expect.stringMatching(/^├─server-/),
      expect.stringMatching(/^└─server-/),
    ]);
  });

  test('repeat by seed', async () => {
    const digest = async (seed) =>
      (await simulate(worldModule, SMALL, { seed, net: 'hostile' })).digest;
    expect(await digest(3)).toBe(await digest(3));
    expect(await digest(3)).not.toBe(await digest(4));
  });

  test('hold on a hostile network', async () => {
    expect(await failures(worldModule, 'irc-storm', 2)).toEqual([]);
  });

  test('link two servers over sockets', async () => {
    const settings = {
      servers: 2,
      reconnect: '50ms',
      pause: '100ms',
      stay: '1200ms',
      floodPenalty: 0,
    };
    const { violations, outcome } = await onSockets(worldModule, {
      settings,
      bots: [{ bot: 'chatter', count: 2 }],
    });
    expect(violations).toEqual([]);
    expect(outcome.links).toBe(1);
  });

  test.each([
    ['two-topics', 'topics #botworlds'],
    ['dodged-kick', 'members #botworlds'],
  ])('show the flaw %s in the RFC', async (flaw, row) => {
    const { violations } = await simulate(worldModule, `sims/flaws/irc-${flaw}.yaml`);
    expect(violations[0]).toMatchObject({
      invariant: 'servers-agree',
      detail: expect.stringContaining(row),
    });
  });

  test('the server passes its own checks', async () => {
    expect(await failedChecks(worldModule)).toEqual([]);
  });
});

describe('planted bugs', () => {
  afterEach(() => vi.restoreAllMocks());

  /** Replaces a method. `bug` gets the real one, and then the arguments. */
  function plant({ prototype }, method, bug) {
    const real = prototype[method];
    vi.spyOn(prototype, method).mockImplementation(function (...args) {
      return bug.call(this, real.bind(this), ...args);
    });
  }
  const broken = async (scenario = SMALL) => [
    ...new Set(
      (await simulate(worldModule, scenario)).violations.map(({ invariant }) => invariant),
    ),
  ];
  const failing = async (...only) =>
    (await failedChecks(worldModule, { only })).map(({ id }) => id);

  test('every message twice', async () => {
    plant(Batcher, 'multicast', (real, users, ...rest) => {
      const all = [...users];
      real([...all, ...all], ...rest);
    });
    expect(await broken()).toEqual(['once-in-order']);
    expect(await failing('message/channel')).toEqual(['message/channel']);
  });

  test('a channel that everybody hears', async () => {
    const everybody = new Map();
    plant(Registry, 'addServer', function (real, server) {
      everybody.set(this.batcher, this.users);
      real(server);
    });
    plant(Batcher, 'multicast', function (real, _, ...rest) {
      real(everybody.get(this).values(), ...rest);
    });
    const bots = [...SMALL.bots, { bot: 'chatter', settings: { channels: ['#other'] } }];
    expect(await broken({ ...SMALL, bots })).toEqual(['no-outsider']);
    expect(await failing('message/no-outsider')).toEqual(['message/no-outsider']);
  });

  test('messages that stay on their server', async () => {
    plant(Peer, 'send', function (real, line) {
      if (!this.server || line.type !== 'PRIVMSG') real(line);
    });
    expect(await broken()).toEqual(['none-missed']);
  });

  test('bans, keys and limits that are announced but not kept', async () => {
    plant(Registry, 'noteModes', (_, channel) => {
      channel.bans.clear();
      channel.key = channel.limit = undefined;
    });
    expect((await failing('mode')).sort()).toEqual(['mode/ban', 'mode/key', 'mode/limit']);
  });

  test('a lost server that is never forgotten', async () => {
    plant(Registry, 'removeServer', () => undefined);
    const settings = { ...SMALL.settings, stay: '15s', pause: '1m' };
    expect(
      await broken({ ...SMALL, settings, faults: [{ at: '1s', crash: 'server-2', for: '1s' }] }),
    ).toEqual(['right-reply', 'splits-heal']);
  });

  test('a download that loses a byte', async () => {
    plant(Download, 'write', (real, bytes) => real(bytes.subarray(1)));
    const settings = { pause: '1s', stay: '4s', acceptDcc: ['*'] };
    expect(await broken({ settings, bots: [{ bot: 'sharer' }, { bot: 'chatter' }] })).toEqual([
      'file-intact',
    ]);
  });

  test('a burst without JOINs needs a fault to show, and shrinks to a few', async () => {
    plant(Peer, 'send', function (real, line) {
      // The burst follows at once on the two lines of the other side's greeting.
      if (!this.server || line.type !== 'JOIN' || this.received.lines > 2) real(line);
    });
    const scenario = {
      ...SMALL,
      settings: { ...SMALL.settings, pause: '1m' },
      bots: [{ bot: 'chatter', count: 2, at: '1500ms' }],
    };
    expect(await failures(worldModule, scenario, 2, { net: 'lan' })).toEqual([]);
    const [{ seed, invariant }] = await failures(worldModule, scenario, 4);
    expect(invariant).toBe('servers-agree');
    const { faults } = await shrink(
      await load(worldModule, scenario, { net: 'hostile' }),
      seed,
      invariant,
    );
    expect(faults).toSatisfy((count) => count >= 1 && count <= 3);
  });
});
