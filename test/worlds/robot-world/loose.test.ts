import { filter, map, pipe } from 'rxjs';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { findingsOf } from '../../../src/lab/check/result.js';
import { serverCodec } from '../../../src/worlds/robot-world/codec/index.js';
import { serverWith } from '../../../src/worlds/robot-world/server/index.js';
import { checkInMemory } from '../../support/checks.js';
import { simulate, withServer } from '../../support/runs.js';

const SMALL = { size: 7, obstacles: 2, pits: 1 };
const LOOK = /\{"objects":.*?\]\}/;

const serving = (codec) =>
  withServer(worldModule, serverWith({ codec: { ...serverCodec, ...codec } }));
const saying = (change) =>
  serving({ encode: (message) => Buffer.from(change(serverCodec.encode(message).toString())) });
const hearing = (operator) => serving({ decode: pipe(serverCodec.decode, operator) });
const refusing = (refusal, ...types) =>
  hearing(
    map((request) =>
      types.includes(request.type) ? { type: 'invalid', refusal, rule: '' } : request,
    ),
  );

const objectsAsText = saying((line) =>
  line.replace(/(?<="objects":)\[.*?\]/, (list) => JSON.stringify(list)),
);
const objectsAsProse = saying((line) => line.replace(LOOK, '{"objects":"a wall"}'));
const bareState = (line) =>
  line.replace(/^.*"objects":.*?\]\},(?="state")/, (head) =>
    head.includes('"position"') ? '{' : head,
  );

async function findings(module, only) {
  const results = await checkInMemory(module, { settings: SMALL, only });
  return findingsOf(results).map(({ checks }) => checks.join(' '));
}

test('a server that sends its objects as JSON text fails that one check of all', async () => {
  expect(await findings(objectsAsText)).toEqual(['look/objects']);
});

const SOME = [
  'request',
  'reply',
  'launch/data',
  'state',
  'look/objects',
  'framing/merged',
  'move/forward',
  'fire/miss',
  'supports/fire',
  'supports/launch',
];

test.each([
  ['writes its objects as prose', 'look/objects', objectsAsProse],
  [
    'writes numbers as strings',
    'reply/numbers',
    saying((line) => line.replace(/(?<=[:[,])-?\d+/g, '"$&"')),
  ],
  [
    'writes positions as maps',
    'launch/data state/fields',
    saying((line) => line.replace(/\[(-?\d+),(-?\d+)\]/g, '{"x":$1,"y":$2}')),
  ],
  ['leaves out the result', 'reply/result', saying((line) => line.replace(/"result":"\w+",/, ''))],
  ['answers twice', 'request/one-reply', saying((line) => line + line)],
  [
    'adds a state to errors',
    'reply/error-state',
    saying((line) => line.replace('"ERROR",', '"ERROR","state":{"shots":3},')),
  ],
  ['lacks launch', 'supports/launch', refusing('unsupported', 'launch')],
  ['lacks fire', 'supports/fire', refusing('unsupported', 'fire')],
  [
    'ignores fire',
    'reply/result reply/numbers fire/miss supports/fire',
    hearing(filter(({ type }) => type !== 'fire')),
  ],
])('a server that %s has the one finding %s', async (_, finding, module) => {
  expect(await findings(module, SOME)).toEqual([finding]);
});

test('a mine that no state message follows is found', async () => {
  const untold = saying((line) => (line.includes('"data":{"robot"') ? '' : line));
  expect(await findings(untold, ['mine/victim-is-told'])).toEqual(['mine/victim-is-told']);
});

function noticeFirst() {
  let held = '';
  return saying((line) => {
    const lines = line.includes('"message":"Mine"') ? '' : line + held;
    held = lines ? '' : line;
    return lines;
  });
}

test.each([
  ['answers state with a bare state', ['state', 'reply', 'fire/victim-is-told'], saying(bareState)],
  [
    'has its own words for the edge',
    ['move/edge'],
    saying((line) => line.replace(/At the \w+ edge/, 'Too far')),
  ],
  [
    'tells of a mine before it answers the move',
    ['mine/set', 'mine/victim-is-told'],
    noticeFirst(),
  ],
])('a server that %s passes %j', async (_, only, module) => {
  const results = await checkInMemory(module, { settings: SMALL, only });
  expect(results.filter(({ status }) => status !== 'passed')).toEqual([]);
});

/** How a bot has ended after three seconds alone with a server, and what it sent. */
async function fate(module, bot = 'hunter', faults = []) {
  const scenario = { settings: SMALL, bots: [{ bot }], faults, limit: '3s' };
  const own = (await simulate(module, scenario)).entries.filter(({ host }) => host === `${bot}-1`);
  return {
    verdict: own.find(({ type }) => type === 'finish')?.verdict,
    sent: own.flatMap(({ type, message }) => (type === 'sent' ? message : [])),
  };
}

test.each([
  ['sends its objects as JSON text', objectsAsText],
  [
    'says "Done" to a look',
    saying((line) => line.replace('{"objects"', '{"message":"Done","objects"')),
  ],
  [
    'greets in plain text',
    saying((line) => (line.includes('visibility') ? `Welcome\n${line}` : line)),
  ],
])('a bot plays on where a server %s', async (_, module) => {
  const { verdict, sent } = await fate(module);
  expect(verdict).toBeUndefined();
  expect(sent.map(({ type }) => type)).toContain('forward');
});

test.each(['hunter', 'scout'])('a %s chooses another name', async (bot) => {
  const taken = { type: 'invalid', refusal: 'nameTaken', rule: '' };
  const { sent } = await fate(
    hearing(map((request) => (request.robot === `${bot}-1` ? taken : request))),
    bot,
  );
  expect(sent[2]).toEqual({ type: 'look', robot: `${bot}-1.2` });
});

test.each([
  ['hunter', 'a wall', objectsAsProse],
  ['scout', 'a wall', objectsAsProse],
  ['hunter', 'up', saying((line) => line.replace(LOOK, '{"objects":[{"direction":"up"}]}'))],
  ['hunter', 'Go away', saying(() => 'Go away\n')],
  ['scout', 'Invalid Request', refusing('invalid', 'launch')],
  ['hunter', 'Unsupported command', refusing('unsupported', 'look')],
  ['hunter', 'Robot does not exist', refusing('noRobot', 'look')],
  ['hunter', 'Could not parse arguments', refusing('arguments', 'forward', 'back', 'turn')],
])('a %s that cannot act fails, and quotes "%s"', async (bot, words, module) => {
  expect((await fate(module, bot)).verdict).toEqual({
    ok: false,
    text: expect.stringContaining(words),
  });
});

test.each(['launch', 'look'])(
  'a bot gives up 90 s after a %s that gets no reply',
  async (ignored) => {
    const module = hearing(filter(({ type }) => type !== ignored));
    const scenario = { settings: { ...SMALL, idleLimit: '5m' }, bots: ['hunter'], limit: '2m' };
    const own = (await simulate(module, scenario)).entries.filter(
      ({ host }) => host === 'hunter-1',
    );
    const { t, verdict } = own.find(({ type }) => type === 'finish');
    expect(verdict).toEqual({ ok: false, text: 'got no answer' });
    expect(t - own.findLast(({ type }) => type === 'sent').t).toBeCloseTo(90_000);
  },
);

test.each([
  ['hunter', 'nothing', true],
  ['hunter', 'look', false],
  ['scout', 'look', false],
])(
  'a %s is stopped on a server that ignores %s, and its success is %s',
  async (bot, ignored, ok) => {
    const module = hearing(filter(({ type }) => type !== ignored));
    const { verdict } = await fate(module, bot, [{ at: '1s', stop: `${bot}-1` }]);
    expect(verdict).toEqual({ ok, text: expect.stringContaining('was stopped') });
  },
);
