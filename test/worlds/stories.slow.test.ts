// What each world's reporter tells of its bundled scenario.
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue.js';
import { AT_BOTS, AT_FIRST, retold } from '../support/stories.js';

const runs = {};
const story = async (name) => (runs[name] ??= retold((await CATALOGUE[name]()).worldModule, name));

test.each(Object.keys(CATALOGUE))('%s has a short story, from either side too', async (name) => {
  const told = await story(name);
  expect(told().length).toBeGreaterThanOrEqual(5);
  expect(told().length).toBeLessThanOrEqual(40);
  expect(told(AT_FIRST)).not.toEqual([]);
  expect(told(AT_BOTS)).not.toEqual([]);
});

test('a kill names who made it, and a win how it was won', async () => {
  const told = await story('robot-world');
  const end = [
    'champion-1 shot hunter-1 down',
    'champion-1 won as the last robot standing (kills: 2, hits: 4)',
  ];
  expect(told().slice(-2)).toEqual(end);
  expect(told(AT_FIRST).slice(-2)).toEqual(end);
});

test('a netsplit names the servers and counts the users that each side lost', async () => {
  const told = await story('irc');
  const splitsIn = (texts) => texts.filter((text) => /netsplit|rejoined/.test(text));
  expect(splitsIn(told()).sort()).toEqual([
    'netsplit: server-1.irc lost server-3.irc, with 8 users',
    'netsplit: server-3.irc lost server-1.irc and server-2.irc, with 16 users',
    'server-1.irc and server-3.irc rejoined',
  ]);
  expect(told(AT_BOTS)).toContain('netsplit: server-1.irc lost server-3.irc');
});

test('every photo is told, also when the words repeat', async () => {
  const told = await story('mars');
  expect(
    told()
      .filter((text) => text.includes('delivered'))
      .sort(),
  ).toEqual(
    ['dusty-1', 'dusty-1', 'rover-1', 'rover-1', 'rover-2', 'rover-2'].map(
      (name) => `${name} delivered a photo of 10.2 kB`,
    ),
  );
});

test('a dismissal gives the rule that was broken', async () => {
  expect((await story('psi'))()).toContain(
    'restless-1 was dismissed with 302 LOGIC ERROR: only FULL POWER follows RECHARGING',
  );
});

test('a lost route is followed by the way round', async () => {
  expect((await story('p2p-cp'))()).toEqual(
    expect.arrayContaining([
      'user-1 found hub-2 again, through user-2, in 5 hops',
      'all 6 running nodes had routes to each other again',
    ]),
  );
});
