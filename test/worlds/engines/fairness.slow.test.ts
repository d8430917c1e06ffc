import { afterEach, describe, expect, test, vi } from 'vitest';
import { Flow } from '../../../src/actors/back-pressure.js';
import { worldModule as crimp } from '../../../src/bots/crimp/index.js';
import { worldModule as crp } from '../../../src/bots/crp/index.js';
import { worldModule as binary } from '../../../src/bots/rooms-binary/index.js';
import { worldModule as json } from '../../../src/bots/rooms-json/index.js';
import { worldModule as text } from '../../../src/bots/rooms-text/index.js';
import { MemoryConnection } from '../../../src/net/memory/connection.js';
import { Posts } from '../../../src/worlds/crimp/server/posts.js';
import { Accounts } from '../../../src/worlds/engines/rooms/server/accounts.js';
import { ServerState } from '../../../src/worlds/engines/rooms/server/state.js';
import { SharedLimit } from '../../../src/worlds/engines/shared-limit.js';
import { Store } from '../../../src/worlds/engines/store.js';
import { simulate } from '../../support/runs.js';
import { brokenByBytes, journalled } from './chat-world.js';

const WORLDS = { crimp, crp, 'rooms-binary': binary, 'rooms-json': json, 'rooms-text': text };
const PUSHING = ['crp', 'rooms-binary', 'rooms-json', 'rooms-text'];

afterEach(() => vi.restoreAllMocks());

const replace =
  (Class, method, by = () => {}) =>
  () =>
    vi.spyOn(Class.prototype, method).mockImplementation(by);

const FAULTS = [
  [
    'gives one client all',
    'fair-share',
    Object.keys(WORLDS),
    replace(SharedLimit, 'admits', () => true),
  ],
  [
    'takes nothing back',
    'space-returns',
    ['crimp', 'crp', 'rooms-binary', 'rooms-json'],
    replace(SharedLimit, 'release'),
  ],
  [
    'drops the oldest post, whoever floods',
    'fair-share',
    ['crimp'],
    replace(Posts, 'nextToGo', () => 0),
  ],
  [
    'drops any account that is not in use',
    'fair-share',
    ['crp', 'rooms-binary'],
    replace(Accounts, 'release', function (name) {
      this.limit.release(name);
    }),
  ],
  ['has no keep-alive', 'dead-peer', Object.keys(WORLDS), replace(MemoryConnection, 'keepAlive')],
  ['stores nothing', 'stored', ['crimp', 'crp', 'rooms-binary'], replace(Store, 'append')],
  [
    'lets a guest take another’s name',
    'own-name',
    ['rooms-binary'],
    replace(ServerState, 'isTakenByAnother', () => false),
  ],
  [
    'lets a sender outrun a reader',
    'steady-reader',
    PUSHING,
    replace(Flow, 'wrote', function () {
      this.limitBytes = 1024 * 1024;
    }),
  ],
];

test.each([
  ['crp', 'keeps', () => {}],
  ['crp', 'forgets', replace(Store, 'append')],
  ['rooms-binary', 'keeps', () => {}],
  ['rooms-binary', 'forgets', replace(Store, 'append')],
])(
  '%s: a server that %s its accounts, and writes no note, keeps to the spec',
  async (name, _, plant) => {
    plant();
    const settings = { maxAccounts: 1000, ...(name !== 'crp' && { maxRooms: 1000 }) };
    for (let seed = 1; seed <= 8; seed++) {
      const run = await journalled(WORLDS[name], `${name}-stress`, { seed, settings });
      const entries = run.entries.filter(({ type }) => type !== 'note');
      expect(brokenByBytes(WORLDS[name], { ...run, entries })).toEqual([]);
    }
  },
);

describe.each(FAULTS)('a server that %s breaks %s', (_, invariant, worlds, plant) => {
  test.each(worlds)('in %s-stress', async (name) => {
    plant();
    const broken = new Set();
    for (let seed = 1; seed <= 60 && !broken.has(invariant); seed++) {
      const { violations } = await simulate(WORLDS[name], `${name}-stress`, { seed });
      for (const violation of violations) broken.add(violation.invariant);
    }
    expect([...broken]).toContain(invariant);
  });
});

test.each([
  ['crp', 320],
  ['rooms-binary', 4400],
  ['rooms-json', 1200],
  ['rooms-text', 2600],
])(
  '%s: a laggard gets all %i texts of a flood, and only a sleeper is cut off',
  async (name, count) => {
    const bots = [{ bot: 'laggard' }, { bot: 'sleeper' }, { bot: 'flooder' }];
    const { entries, violations } = await simulate(WORLDS[name], { bots, limit: '2m' });
    expect(violations).toEqual([]);
    expect(
      entries.filter(({ type }) => type === 'blame').map(({ peer, rule }) => `${peer}: ${rule}`),
    ).toEqual(['sleeper-1: a peer must read: it took nothing for 30 s, while a sender waited']);
    const heard = entries.filter(({ host, type }) => host === 'laggard-1' && type === 'heard');
    expect(heard.filter(({ message }) => JSON.stringify(message).includes('lala'))).toHaveLength(
      count,
    );
  },
);
