import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/actors/random.js';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { generate, hasRoom } from '../../../src/worlds/labyrinth/rules/generator.js';
import { MapError, parseMap } from '../../../src/worlds/labyrinth/rules/map-file.js';
import { scratch } from '../../support/processes.js';
import { simulate } from '../../support/runs.js';

const CLEAN = 'name Café\nwin 1\n######\n#G.S.#\n#.#.E#\n######\n';
const play = (settings) => simulate(worldModule, { settings, bots: [{ bot: 'explorer' }] });

test.each([
  ['capitals', CLEAN.replace('name', 'NAME').replace('win', 'Win')],
  ['blank lines and spaces', `\n${CLEAN.replaceAll('\n', ' \t\n\n')}`],
  ['the goal first', `win 1\n${CLEAN.replace('win 1\n', '')}`],
  ['no last line end', CLEAN.trimEnd()],
])('a map with %s is the same map', (_, text) => {
  expect(parseMap(text)).toEqual(parseMap(CLEAN));
});

test('a map saved by Notepad gives the same game', async () => {
  const windows = CLEAN.replaceAll('\n', '\r\n');
  const files = [CLEAN, Buffer.from(`\uFEFF${windows}`, 'utf16le'), Buffer.from(windows, 'latin1')];
  const map = join(scratch(), 'map.txt');
  const digests = new Set();
  for (const content of files) {
    writeFileSync(map, content);
    digests.add((await play({ map })).digest);
  }
  expect(digests.size).toBe(1);
});

test.each([
  ['win 1\n\n.GE\n..', 'line 4: this row has 2 tiles, and the first has 3'],
  ['win 1\n.G?E', 'line 2: unknown tile "?"'],
  ['win many\n.GE', 'line 1: "win" takes a whole number, not "many"'],
  ['win 1\nwin 2\n.GE', 'line 2: a second "win" line'],
  ['.GE', 'no line such as "win 2"'],
  ['win 1', 'no rows'],
  ['win 1\n.G.', 'no exit'],
  ['win 2\n.GE#G', 'the goal is 2 gold, but only 1 can be reached'],
  ['win 1\n.#GE', 'no floor (.) to start on'],
  [`win 0\n${'.'.repeat(256)}`, 'line 2: a map is at most 255 tiles wide and 255 high'],
  [`win 0\n${'.E\n'.repeat(100_000)}`, 'line 257: a map is at most'],
])('broken map %# is refused with its cause', async (text, cause) => {
  await expect(play({ map: { name: 'a.txt', text } })).rejects.toThrow(cause);
});

test('any text is a map or a MapError', () => {
  const line = fc.oneof(fc.string(), fc.stringMatching(/^(win \d|[#.GE]{3})$/));
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      try {
        expect(parseMap(lines.join('\n')).starts).not.toEqual([]);
      } catch (error) {
        expect(error).toBeInstanceOf(MapError);
      }
    }),
  );
});

test('nobody starts in a pocket without the exit or the gold', () => {
  expect(parseMap('win 1\n.G#.E#.GE').starts).toEqual([{ x: 6, y: 0 }]);
});

test.each(readdirSync('sims/maps'))('the explorer wins %s', async (name) => {
  const map = { name, text: readFileSync(`sims/maps/${name}`, 'utf8') };
  expect(await play({ map })).toMatchObject({ ok: true, outcome: { winner: 'explorer-1' } });
});

test('a generated maze of any size can be won from all of its floor', () => {
  const side = fc.integer({ min: 7, max: 20 });
  const plans = fc
    .record({ width: side, height: side, goal: fc.nat(6), players: fc.integer({ min: 1, max: 6 }) })
    .filter(hasRoom);
  fc.assert(
    fc.property(plans, fc.nat(), (plan, seed) => {
      const { rows, starts } = generate(plan, new Random(seed));
      expect(parseMap(`win ${plan.goal}\n${rows.join('\n')}`).starts).toHaveLength(starts.length);
    }),
  );
});

test('a giant maze, and a goal that does not fit, are refused', async () => {
  await expect(play({ width: 100_000 })).rejects.toThrow('settings.width');
  await expect(play({ goal: 1000 })).rejects.toThrow('does not fit');
});
