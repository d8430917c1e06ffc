// What hostile seeds of the stress scenario find, and what the invariants make of other programs.
import { expect, test, vi } from 'vitest';
import { emit } from 'xstate';
import { babble, info, login, photo } from '../../../src/bots/mars/behaviours.js';
import { roverWith } from '../../../src/bots/mars/client.js';
import { worldModule } from '../../../src/bots/mars/index.js';
import { SharedArchive } from '../../../src/worlds/engines/photos/shared-archive.js';
import { serverWith } from '../../../src/worlds/mars/server/index.js';
import { session } from '../../../src/worlds/mars/server/session.js';
import { brokenIn, firstViolation, judge, PARTS } from '../../support/partial-journals.js';
import { simulate, withServer } from '../../support/runs.js';

const AT_SERVER = { host: 'server', link: 'a', peer: 'robot', by: 'self' };

const limitedTo = (bytes) => ({ storeLimit: () => bytes });
const leaking = {
  start(host, config) {
    const { files } = host;
    const draft = () => {
      let inner = files.draft();
      const discard = () => (inner = files.draft());
      return { write: (bytes) => inner.write(bytes), keep: (names) => inner.keep(names), discard };
    };
    host.files = { draft, append: (...line) => files.append(...line) };
    serverWith().start(host, config);
  },
};
const without = (method) => ({
  start: (host, config) => serverWith().start(Object.assign(host, { [method]() {} }), config),
});
const append = emit(({ context, event }) => ({
  type: 'append',
  robot: context.credentials.name,
  piece: { ...event, bytes: event.bytes.subarray(1) },
}));

test.each([
  ['leaks the draft of a cut-off photo', 'no-leftovers', leaking],
  ['ignores its storeLimit', 'store-limit', limitedTo(Infinity)],
  ['hangs up with room to spare', 'right-reply', limitedTo(9000)],
  ['blames nobody', 'true-report', without('blame')],
  ['hangs up and does not say why', 'true-report', without('log')],
  ['loses a byte of an INFO', 'logged', serverWith(session.provide({ actions: { append } }))],
])('a server that %s breaks %s', async (_, invariant, change) => {
  const world = { ...worldModule.world, ...(change.start ? { server: change } : change) };
  expect(await firstViolation({ ...worldModule, world }, 'mars-stress')).toMatchObject({
    invariant,
  });
});

test('a server that lets one robot fill its store breaks fair-share', async ({
  onTestFinished,
}) => {
  const settings = { photos: 5, photoBytes: 100, storeLimit: 30_000 };
  const scenario = { settings, bots: [{ bot: 'rover' }] };
  expect((await simulate(worldModule, scenario)).violations).toEqual([]);
  const admit = vi.spyOn(SharedArchive.prototype, 'admit').mockImplementation(() => {});
  onTestFinished(() => admit.mockRestore());
  expect((await simulate(worldModule, scenario)).violations[0].invariant).toBe('fair-share');
});

test.each([
  ['has a wrong password', login('Robot', '1')],
  ['gets a checksum wrong', [...login('Robot'), photo(Buffer.from('abc'), 1)]],
  ['breaks the syntax', [...login('Robot'), info('a'), babble('X')]],
])('a robot that %s, and should be sound, breaks right-message', async (_, tasks) => {
  const bots = { mine: roverWith({ tasks: () => tasks }) };
  const { violations } = await simulate({ ...worldModule, bots }, { bots: [{ bot: 'mine' }] });
  expect(violations).toMatchObject([{ invariant: 'right-message' }]);
});

test.each([
  ['with no notes', ['right-reply', 'earned-reply']],
  ['of the server alone', ['right-reply']],
  ['of the clients alone', ['earned-reply']],
])('a journal %s is judged by its bytes', async (part, broken) => {
  const bots = ['rover', 'dusty', 'rambler', 'babbler', 'sleeper'].map((bot) => ({ bot }));
  const crowded = { settings: { photoBytes: 100, storeLimit: 20_000 }, bots, net: 'lossy' };
  expect(await brokenIn(worldModule, crowded, PARTS[part])).toEqual([]);
  const lax = serverWith(session.provide({ guards: { admitted: () => true } }));
  const intruder = { bots: [{ bot: 'impostor' }] };
  expect(await brokenIn(withServer(worldModule, lax), intruder, PARTS[part])).toEqual(broken);
});

test.each([
  [100, []],
  [3000, ['right-reply']],
])('a server outside the lab that answers in pieces, %i ms late, breaks %j', (lateMs, broken) => {
  const entries = [
    ['open', '', 0],
    ['sent', '200 LOGIN \r\n', 0],
    ['read', 'Robot345\r\n674\r\n', 10],
    ['read', 'FOTO 1 a\0\0\0a', 20],
    ['sent', '201 PASS', lateMs],
    ['sent', 'WORD\r\n202 OK\r\n202 OK\r\n', lateMs],
    ['sent', '502 TIMEOUT\r\n', 46_000],
    ['close', '', 46_001],
  ].map(([type, text, t]) => ({ t, type, bytes: Buffer.from(text), ...AT_SERVER }));
  const runInfo = { settings: worldModule.world.settings.parse({}), members: [] };
  expect(judge(worldModule, runInfo, entries)).toEqual(broken);
});
