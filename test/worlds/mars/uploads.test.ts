import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { login } from '../../../src/bots/mars/behaviours.js';
import { roverWith } from '../../../src/bots/mars/client.js';
import { worldModule } from '../../../src/bots/mars/index.js';
import { LiveRun } from '../../../src/lab/run/live.js';
import { planServer } from '../../../src/lab/run/online.js';
import { scratch } from '../../support/processes.js';
import { failures, onSockets, simulate } from '../../support/runs.js';

const SMALL = { settings: { photoBytes: 500 } };
const filesIn = ({ entries }) => entries.filter(({ type }) => type === 'file');

test('the bundled scenario stores every sound photo, and repeats by seed', async () => {
  const run = await simulate(worldModule, 'mars', SMALL);
  expect(run.violations).toEqual([]);
  expect(run.outcome).toMatchObject({ delivered: 3, refused: 2, photos: 6, damaged: 2, infos: 9 });
  expect(filesIn(run).map(({ name }) => name)).toEqual(
    [1, 2, 3, 4, 5, 6].map((n) => `foto00${n}.png`),
  );
  expect((await simulate(worldModule, 'mars', SMALL)).digest).toBe(run.digest);
  expect((await simulate(worldModule, 'mars', { ...SMALL, seed: 2 })).digest).not.toBe(run.digest);
});

test('every intruder gets its error, and the half photo leaves no file', async () => {
  const run = await simulate(worldModule, 'mars-intruders', SMALL);
  expect(run).toMatchObject({ ok: true, outcome: { delivered: 1, refused: 11 } });
  expect(filesIn(run)).toHaveLength(1);
  expect(run.entries.filter(({ type }) => type === 'blame')).toHaveLength(11);
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'mars', 8, SMALL)).toEqual([]);
});

test('a user’s file arrives byte for byte', async () => {
  const photo = { name: 'mine.png', base64: Buffer.from('\r\n mine').toString('base64') };
  const run = await simulate(worldModule, { settings: { photo }, bots: [{ bot: 'dusty' }] });
  expect(filesIn(run).map(({ bytes }) => String(bytes))).toEqual(['\r\n mine']);
});

test.each(['server', 'rover-1'])('a crash of %s in mid-photo leaves no file', async (crash) => {
  const scenario = { bots: [{ bot: 'rover' }], net: { bandwidth: 5000 } };
  const run = await simulate(worldModule, {
    ...scenario,
    faults: [{ at: '1s', crash, for: '1s' }],
    limit: '2s',
  });
  expect(run.entries.some(({ message }) => message?.type === 'data')).toBe(true);
  expect(filesIn(run)).toEqual([]);
  expect(run.outcome.photos).toBe(0);
});

test.each([
  [[], 1],
  [[{ at: '3s', crash: 'rover-1' }], 0],
])('on a link of 1,000 bytes a second, with the faults %j, %i photos arrive', async (faults, n) => {
  const run = await simulate(worldModule, {
    settings: { photos: 1, photoBytes: 25_000 },
    bots: [{ bot: 'rover' }],
    net: { bandwidth: 1000 },
    faults,
    minimum: '2m',
  });
  // By the time of the crash the rover has written the whole photo.
  expect(run.entries.find(({ message }) => message?.type === 'checksum').t).toBeLessThan(3000);
  expect(run).toMatchObject({ violations: [], outcome: { photos: n } });
  expect(filesIn(run)).toHaveLength(n);
});

test('the log tells a control character in UTF-8 from a lone byte', async () => {
  const saying = (...bytes) => ({
    type: 'info',
    messages: [{ type: 'info', bytes: Buffer.from(bytes), first: true, last: true }],
    earns: 'ok',
  });
  const mine = roverWith({ tasks: () => [...login('Robot'), saying(0xc2, 0x85), saying(0x85)] });
  const { entries } = await simulate(
    { ...worldModule, bots: { mine } },
    { bots: [{ bot: 'mine' }] },
  );
  const texts = entries.flatMap(({ note }) => note?.line?.split('\t').at(-1) ?? []);
  expect(texts).toEqual(['\\xc2\\x85\n', '\\x85\n']);
});

test('the scene shows as much of a photo as has arrived', async () => {
  const { reporter } = await simulate(worldModule, { bots: [{ bot: 'sleeper' }] });
  const [{ rgb, width, height }, { bars }] = reporter.scene(undefined, 0);
  expect(rgb.length / (3 * width * height)).toBeCloseTo(0.5, 1);
  expect(bars).toMatchObject([{ label: 'sleeper-1', text: 'too slow' }]);
});

test('a person’s commands are carried out in turn', async () => {
  let controls;
  const person = {
    start(host, config) {
      controls = worldModule.player.start(host, config);
      host.clock.after(100, () => {
        controls.command('info dust ahead');
        for (const key of 'dpx') controls.press(key);
      });
    },
  };
  const run = await simulate({ ...worldModule, bots: { person } }, { bots: [{ bot: 'person' }] });
  expect(run).toMatchObject({ ok: true, outcome: { infos: 1, damaged: 1, photos: 1, refused: 1 } });
  expect(controls.scene().at(-1).lines.at(-1).text).toBe('← 501 SYNTAX ERROR');
  expect(controls.command('photo')).toBe('There is no connection.');
});

test('the same scenario runs on sockets', async () => {
  const bots = [{ bot: 'dusty' }, { bot: 'impostor' }, { bot: 'babbler' }];
  expect(await onSockets(worldModule, { ...SMALL, bots })).toMatchObject({
    violations: [],
    outcome: { delivered: 1, refused: 2, photos: 2 },
  });
});

test('on a disk, nothing is overwritten, no half photo stays, and the log is escaped', async () => {
  const out = scratch();
  writeFileSync(join(out, 'foto001.png'), 'older');
  const live = LiveRun.online(
    planServer(worldModule, {}, 1),
    () => ({ host: '127.0.0.1', port: 0 }),
    out,
  );
  onTestFinished(() => {
    live.stop();
    rmSync(out, { recursive: true });
  });
  const address = await new Promise((found) => {
    live.run.entry$.subscribe((entry) => entry.type === 'listen' && found(entry.address));
    live.begin();
  });
  const robot = connect(address).resume();
  robot.write('Robot345\r\n674\r\nINFO čidlo\n\x1b[2J\r\n');
  robot.end(Buffer.from('INFO \xff\\\r\nFOTO 1 a\0\0\0aFOTO 9 half', 'latin1'));
  await once(robot, 'close');
  const read = (name) => readFileSync(join(out, name), 'utf8');
  expect(readdirSync(out).sort()).toEqual(['foto001.png', 'foto002.png', 'info.log']);
  expect([read('foto001.png'), read('foto002.png')]).toEqual(['older', 'a']);
  expect(read('info.log').replace(/^\d+\t\S+\t/gm, '')).toBe(
    'Robot345\tčidlo\\n\\x1b[2J\nRobot345\t\\xff\\\\\n',
  );
});
