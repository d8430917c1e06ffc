import { expect, test } from 'vitest';
import { worldModule as irc } from '../../../src/bots/irc/index.js';
import { worldModule as binary } from '../../../src/bots/rooms-binary/index.js';
import { worldModule as json } from '../../../src/bots/rooms-json/index.js';
import { worldModule as text } from '../../../src/bots/rooms-text/index.js';
import { PERSON, withPerson } from '../../../src/lab/person.js';
import { definition } from '../../../src/worlds/rooms-json/index.js';
import { failedChecks, simulate } from '../../support/runs.js';
import { brokenByBytes, journalled, planted } from './chat-world.js';

// A name is its holder's for as long as the holder lives, and no longer.

const WORLDS = [
  ['rooms-text', text],
  ['rooms-binary', binary],
  ['rooms-json', json],
  ['irc', irc],
];
const DIES_UNHEARD = [
  { at: '3s', partition: ['annie'], for: '2s' },
  { at: '4s', crash: 'annie', for: '2s' },
];
const closes = ({ entries }) =>
  entries.filter(({ host, type }) => host.startsWith('server') && type === 'close');
const sentAfter = (ms, { entries }) =>
  entries
    .filter(({ host, type, t }) => host === 'annie' && type === 'sent' && t >= ms)
    .map(({ bytes }) => bytes.toString())
    .join();

test.each(WORLDS)('%s: a person who died unheard has their name back', async (_, worldModule) => {
  const run = await simulate(withPerson(worldModule, true), {
    bots: [{ bot: PERSON, name: 'annie' }],
    faults: [...DIES_UNHEARD, { at: '9s', stop: 'annie' }],
    net: { latency: '20ms' },
  });
  expect(closes(run).find(({ link }) => link === 'annie#1').t).toBeLessThan(6500);
  expect(new Set(sentAfter(6000, run).match(/annie\d*/g))).toEqual(new Set(['annie']));
  expect(run.violations).toEqual([]);
});

test.each([
  ['rooms-text', text],
  ['rooms-json', json],
])('%s: so has a bot', async (_, worldModule) => {
  const run = await simulate(worldModule, {
    settings: { remarks: 14 },
    bots: [{ bot: 'regular', name: 'annie' }],
    faults: DIES_UNHEARD,
  });
  expect(new Set(sentAfter(6000, run).match(/annie\d*/g))).toEqual(new Set(['annie']));
  expect(run.violations).toEqual([]);
});

test.each(WORLDS)(
  '%s: a live holder stays, even one that is cut off',
  async (name, worldModule) => {
    const settings = { [name === 'irc' ? 'nick' : 'name']: 'annie' };
    const run = await simulate(withPerson(worldModule, true), {
      settings,
      bots: [
        { bot: PERSON, name: 'annie' },
        { bot: PERSON, name: 'eve', at: '4s' },
      ],
      faults: [
        { at: '3s', partition: ['annie'], for: '30s' },
        ...['annie', 'eve'].map((stop) => ({ at: '2m', stop })),
      ],
    });
    expect(closes(run).filter(({ peer, t }) => peer === 'annie' && t < 120_000)).toEqual([]);
    expect(run.violations).toEqual([]);
  },
);

const TWINS = {
  settings: { name: 'annie', remarks: 3 },
  bots: [{ bot: 'regular', count: 2, every: '1s' }],
};

test('rooms-json: a bot whose name is in use takes another, and is not blamed', async () => {
  const run = await journalled(json, TWINS);
  const verdicts = run.entries.filter(({ type }) => type === 'finish');
  expect(verdicts.map(({ verdict }) => verdict.ok)).toEqual([true, true]);
  expect(run.entries.filter(({ type }) => type === 'blame')).toEqual([]);
  expect([run.violations, brokenByBytes(json, run)]).toEqual([[], []]);
});

test('rooms-json: a server that lets users share a name leaves the page, but not the spec', async () => {
  const session = definition.session.provide({ guards: { nameInUse: () => false } });
  const sharing = planted(json, definition, { session });
  expect((await simulate(sharing, TWINS)).violations).not.toEqual([]);
  expect(await failedChecks(sharing, { only: ['private'] })).toEqual([]);
  const run = await journalled(sharing, { bots: [{ bot: 'tester', count: 8 }] });
  expect(brokenByBytes(json, run)).toEqual([]);
});
