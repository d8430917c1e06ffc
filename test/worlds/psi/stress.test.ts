// What hostile seeds of the stress scenario find, and what the invariants make of other programs.
import { expect, onTestFinished, test } from 'vitest';
import { BEHAVIOURS } from '../../../src/bots/psi/behaviours.js';
import { robotWith } from '../../../src/bots/psi/client/index.js';
import { worldModule } from '../../../src/bots/psi/index.js';
import { robotCodec } from '../../../src/worlds/psi/codec.js';
import { KEYS } from '../../../src/worlds/psi/rules/index.js';
import { PILOTS } from '../../../src/worlds/psi/rules/pilots.js';
import { serverWith } from '../../../src/worlds/psi/server/index.js';
import { brokenIn, firstViolation, judge, PARTS } from '../../support/partial-journals.js';
import { simulate, withServer } from '../../support/runs.js';

/** Changes a table that the server and the bots share. */
function spoil(table, change) {
  const before = { ...table };
  Object.assign(table, change);
  onTestFinished(() => void Object.assign(table, before));
}

test.each([
  ['a typo in the key table', 'right-reply', KEYS[3], { server: 16434 }],
  ['a pilot that is not the one named', 'short-way', PILOTS, { forecast: PILOTS.staircase }],
])('%s breaks %s', async (_, invariant, table, change) => {
  spoil(table, change);
  expect(await firstViolation(worldModule, 'psi-stress')).toMatchObject({ invariant });
});

test('a server that has promised, and refuses a robot without blame, breaks true-blame', async () => {
  const start = (host, config) => {
    host.blame = () => {};
    worldModule.world.server.start(host, config);
  };
  const { violations } = await simulate(withServer(worldModule, { start }), {
    bots: [{ bot: 'sound' }, { bot: 'wrong-key' }],
  });
  expect(violations).toMatchObject([{ invariant: 'true-blame' }]);
});

const swapping = (message) =>
  robotCodec.encode({ ...message, text: message.text?.replace(/^OK (\S+) (\S+)/, 'OK $2 $1') });

test.each([
  ['sends its position as y x', 'right-answer', BEHAVIOURS.sound, swapping],
  ['has a wrong code', 'right-answer', BEHAVIOURS['wrong-code']],
  ['neither answers nor hangs up', 'time-out', BEHAVIOURS.mute],
])('a robot that %s, and should be sound, breaks %s', async (_, invariant, behaviour, encode) => {
  const mine = robotWith(behaviour, { ...robotCodec, ...(encode && { encode }) });
  const scenario = {
    bots: [{ bot: 'mine' }],
    net: 'wan',
    faults: [{ at: '1s', partition: ['server'] }],
  };
  const { violations } = await simulate({ ...worldModule, bots: { mine } }, scenario);
  expect(violations[0]).toMatchObject({ invariant });
});

test.each(Object.entries(PARTS))('a journal %s is judged by its bytes', async (_, keep) => {
  expect(await brokenIn(worldModule, 'psi-stress', keep)).toEqual([]);
  const stubborn = withServer(
    worldModule,
    serverWith(
      () =>
        ({ position }) =>
          position ? 'move' : 'turnLeft',
    ),
  );
  expect(await brokenIn(stubborn, { bots: [{ bot: 'sound' }], minimum: '1s' }, keep)).toEqual([
    'safe-trip',
  ]);
});

const LOGIN = [
  ['read', 'Oompa Loompa\x07\b0\x07\b8389\x07\b'],
  ['sent', '107 KEY REQUEST\x07\b64907\x07\b200 OK\x07\b103 TURN LEFT\x07\b'],
];

test.each([
  ['drives on from the target', ...LOGIN, ['read', 'OK 0 0\x07\b'], ['sent', '102 MOVE\x07\b']],
  ['takes RECHARGING for a name', ['read', 'RECHARGING\x07\b'], ['sent', '107 KEY REQUEST\x07\b']],
  ['takes FULL POWER for a name', ['read', 'FULL POWER\x07\b'], ['sent', '107 KEY REQUEST\x07\b']],
  ['waits after 19 bytes of a name', ['read', 'x'.repeat(19)], ['close', '', 1000]],
])('a server that %s passes, unless it has promised otherwise', (_, ...traffic) => {
  const runInfo = { settings: worldModule.world.settings.parse({}), members: [] };
  const onLink = { host: 'server', link: 'a', peer: 'robot', by: 'self' };
  const entries = [['open', ''], ...traffic].map(([type, text, t = 0]) => ({
    ...onLink,
    t,
    type,
    bytes: Buffer.from(text),
  }));
  const promise = { host: 'server', type: 'note', note: { type: 'promise' } };
  expect(judge(worldModule, runInfo, entries)).toEqual([]);
  expect(judge(worldModule, runInfo, [promise, ...entries])).toContain('right-reply');
});
