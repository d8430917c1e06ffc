// What hostile seeds of the stress scenario find, and what the invariants make of other programs.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Download } from '../../../src/bots/irc/client/dcc/download.js';
import { worldModule } from '../../../src/bots/irc/index.js';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { Registry } from '../../../src/worlds/irc/server/registry.js';
import { Peer } from '../../../src/worlds/irc/server/state.js';
import { firstViolation, judge } from '../../support/partial-journals.js';
import { load, simulate } from '../../support/runs.js';

afterEach(() => vi.restoreAllMocks());

function plant({ prototype }, method, bug) {
  const real = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (...args) {
    return bug.call(this, real.bind(this), ...args);
  });
}

const losing = (type) => [Peer, 'send', (real, line) => line.type === type || real(line)];

test.each([
  ['a list of names without its end', 'right-reply', losing('366')],
  ['a server that welcomes nobody', 'right-reply', losing('001')],
  [
    'a member who stays after leaving',
    /right-reply|no-outsider|agree/,
    [Registry, 'part', () => {}],
  ],
])('%s is found', async (_, invariant, bug) => {
  plant(...bug);
  expect((await firstViolation(worldModule, 'irc-stress')).invariant).toMatch(invariant);
});

describe('a journal without notes', () => {
  const isTraffic = ({ type }) => type !== 'note' && type !== 'finish';
  const isServer = ({ host }) => host.startsWith('server-');
  const SHARING = {
    settings: { servers: 2, pause: '1s', stay: '5s', acceptDcc: ['*'] },
    bots: [{ bot: 'sharer' }, { bot: 'chatter' }],
  };

  /** What is broken in the whole of it, at the servers alone, and at the clients alone. */
  async function broken(scenario) {
    const runInfo = runInfoOf(planRun(await load(worldModule, scenario), 1), false);
    const { entries, virtualMs } = await simulate(worldModule, scenario, { seed: 1 });
    return [() => true, isServer, (entry) => !isServer(entry)].map((keep) =>
      judge(worldModule, runInfo, entries.filter(isTraffic).filter(keep), virtualMs),
    );
  }

  test('raises no false alarm', async () => {
    expect(await broken('irc-stress')).toEqual([[], [], []]);
  });

  test('shows servers that disagree', async () => {
    expect((await broken('sims/flaws/irc-two-topics.yaml'))[1]).toEqual(['servers-agree']);
  });

  test('shows a message for somebody else', async () => {
    plant(Peer, 'send', function (real, line) {
      real(this.user && line.type === 'PRIVMSG' ? { ...line, params: ['#else', 'Psst'] } : line);
    });
    expect(await broken(SHARING)).toEqual(Array(3).fill(['no-outsider']));
  });

  test('shows a damaged file', async () => {
    plant(Download, 'write', (real, bytes) => real(bytes.subarray(1)));
    expect(await broken(SHARING)).toEqual([['file-intact'], [], ['file-intact']]);
  });
});

describe('written traffic', () => {
  const settings = worldModule.world.settings.parse({});
  const members = [{ name: 'server', settings }];
  const PROMISE = { type: 'note', note: { type: 'row', table: 'servers', key: 'x', value: '' } };

  function brokenBy(host, traffic, ...notes) {
    const on = { host, link: 'a', peer: 'other', remote: { host: '10.0.0.2', port: 1 }, t: 0 };
    const entries = [
      { type: 'start' },
      ...notes,
      { type: 'open', dialled: host !== 'server' },
      ...traffic.map(([type, text, t = 0]) => ({ type, t, bytes: Buffer.from(`${text}\r\n`) })),
    ].map((entry) => ({ ...on, ...entry }));
    return judge(worldModule, { settings, members, calmMs: 0 }, entries, 59_000);
  }

  const WELCOME = [
    ['read', 'NICK ann\r\nUSER ann 0 * :Ann'],
    ['sent', 'NOTICE AUTH :Looking you up'],
    [
      'sent',
      ':x.y 001 ann :Hi\r\n:x.y 002 ann :a\r\n:x.y 003 ann :b\r\n:x.y 004 ann x.y 1 i o',
      900,
    ],
    ['sent', ':x.y 265 ann :Local users\r\n:x.y 375 ann :-\r\n:x.y 376 ann :End', 900],
  ];

  test('of another server may differ where the RFC allows', () => {
    const traffic = [...WELCOME, ['read', 'PART #a', 1000], ['sent', ':x.y 442 ann #a :No', 3000]];
    expect(brokenBy('server', traffic)).toEqual([]);
    expect(brokenBy('server', traffic, PROMISE)).not.toEqual([]);
  });

  test.each([
    ['gives the wrong reply', ['read', 'KICK', 2000], ['sent', ':x.y 421 ann KICK :What', 2000]],
    ['gives none', ['read', 'VERSION', 2000]],
    ['answers a NOTICE', ['read', 'NOTICE bob :Hi', 2000], ['sent', ':x.y 401 ann bob :No', 2000]],
  ])('of another server that %s breaks right-reply', (_, ...traffic) => {
    expect(brokenBy('server', [...WELCOME, ...traffic])).toEqual(['right-reply']);
  });

  test.each([
    ['ignores a PING', 'PING :x', 'PONG :y'],
    ['changes a CTCP PING', ':b!u@h PRIVMSG ann :\x01PING 1 2', 'NOTICE b :\x01PING 1\x01'],
    ['answers a CTCP reply', ':b!u@h NOTICE ann :\x01TIME now\x01', 'NOTICE b :\x01TIME now\x01'],
  ])('of a client that %s breaks right-answer', (_, read, sent) => {
    const traffic = [
      ['read', `:x.y 001 ann :Hi\r\n${read}`],
      ['sent', sent],
    ];
    expect(brokenBy('client', traffic)).toEqual(['right-answer']);
  });
});
