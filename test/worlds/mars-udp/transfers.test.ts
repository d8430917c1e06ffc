import { take } from 'rxjs';
import { expect, test } from 'vitest';
import { openPort } from '../../../src/actors/sockets.js';
import { worldModule } from '../../../src/bots/mars-udp/index.js';
import { failures, onSockets, simulate, withServer } from '../../support/runs.js';

const SMALL = { settings: { fileBytes: 4000 } };
const file = (bytes) => ({ name: 'file', base64: bytes.toString('base64') });
const ofType = ({ entries }, wanted) => entries.filter(({ type }) => type === wanted);
const verdictOf = (run) => ofType(run, 'finish')[0].verdict;
const alone = (bot, rest) => ({ ...SMALL, bots: [{ bot }], net: { latency: '10ms' }, ...rest });

test('both transfers cross the course’s link, and repeat by seed', async () => {
  const run = await simulate(worldModule, 'mars-udp', SMALL);
  expect(run).toMatchObject({ violations: [], outcome: { downloads: 1, uploads: 1, failed: 0 } });
  expect(run.outcome.resends).toBeGreaterThan(0);
  expect((await simulate(worldModule, 'mars-udp', SMALL)).digest).toBe(run.digest);
  expect((await simulate(worldModule, 'mars-udp', { ...SMALL, seed: 2 })).digest).not.toBe(
    run.digest,
  );
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'mars-udp', 10, SMALL)).toEqual([]);
});

test.each([0, 1, 255, 2040, 2041, 65_536])('a file of %i bytes goes both ways', async (size) => {
  const bytes = Buffer.alloc(size, 'a pattern of 23 letters');
  const settings = { photo: file(bytes) };
  const bots = [{ bot: 'station' }, { bot: 'station', settings: { firmware: file(bytes) } }];
  const run = await simulate(worldModule, { settings, bots });
  expect(run.violations).toEqual([]);
  expect(
    ofType(run, 'file')
      .map((each) => [each.name, each.bytes.equals(bytes)])
      .sort(),
  ).toEqual([
    ['firmware001.bin', true],
    ['foto001.png', true],
  ]);
});

test('data that overtakes the SYN is held, and need not be sent again', async () => {
  const faults = [{ link: ['server', 'station-1'], packet: 1, delay: '20ms' }];
  const run = await simulate(worldModule, alone('station', { faults }));
  expect(run.outcome).toMatchObject({ downloads: 1, resends: 0 });
});

test('acks never fall, though held data has a gap', async () => {
  const link = ['server', 'station-1'];
  const faults = [
    { link, packet: 1, delay: '20ms' },
    { link, packet: 4, drop: true },
  ];
  const run = await simulate(worldModule, alone('station', { faults }));
  const acks = ofType(run, 'sent')
    .filter(({ message }) => message.type === 'ack')
    .map(({ message }) => message.ack);
  expect(acks).toEqual(acks.toSorted((a, b) => a - b));
  expect(run.violations).toEqual([]);
});

test.each([
  ['two flags', '00000007 0000 0000 06', '00000007'],
  ['the id 0', '00000000 0000 0000 00 aa', '00000000'],
])('a station that waits for its SYN resets a packet with %s', async (_, packet, id) => {
  const codec = { decode: () => ({ type: 'any' }), encode: ({ bytes }) => bytes };
  const bytes = Buffer.from(packet.replaceAll(' ', ''), 'hex');
  const start = (host, { address }) =>
    host.subscribe(openPort(host, address, codec), (port) =>
      host.subscribe(port.received$.pipe(take(1)), ({ from }) =>
        port.send({ type: 'invalid', bytes }, from),
      ),
    );
  const run = await simulate(withServer(worldModule, { start }), alone('station'));
  const sent = ofType(run, 'sent').filter(({ host }) => host === 'station-1');
  expect(sent[1].bytes.toString('hex')).toBe(`${id}0000000001`);
});

test('one lost packet is resent after three acks, before any time-out', async () => {
  const faults = [{ link: ['uploader-1', 'server'], packet: 3, drop: true }];
  const run = await simulate(worldModule, alone('uploader', { faults }));
  const copies = ofType(run, 'sent').filter(({ message }) => message.seq === 255);
  expect(copies[1].t - copies[0].t).toBe(20);
});

test.each(['station', 'uploader'])(
  'a bot %s that is cut off fails, and leaves no file',
  async (bot) => {
    const run = await simulate(
      worldModule,
      alone(bot, { faults: [{ at: '35ms', partition: ['server'] }] }),
    );
    expect(run).toMatchObject({ violations: [], outcome: { failed: 1 } });
    expect(verdictOf(run).ok).toBe(false);
    expect(ofType(run, 'file')).toEqual([]);
    expect(run.reporter.scene(undefined, 0)[1].bars[0].text).toContain('✗');
  },
);

test('an upload whose FINs all go unanswered is a success', async () => {
  const faults = [{ at: '65ms', partition: ['server', 'uploader-1'], oneWay: true }];
  const run = await simulate(worldModule, alone('uploader', { faults }));
  expect(verdictOf(run)).toEqual({ ok: true, text: expect.stringContaining('no FIN') });
  expect(
    ofType(run, 'sent').filter(({ host, message }) => host !== 'server' && message.type === 'fin'),
  ).toHaveLength(20);
});

test('an upload past the storeLimit is reset, and leaves no file', async () => {
  const run = await simulate(worldModule, alone('uploader'), { settings: { storeLimit: 6000 } });
  expect(run.violations).toEqual([]);
  expect(verdictOf(run)).toEqual({ ok: false, text: expect.stringContaining('reset') });
  expect(ofType(run, 'file')).toEqual([]);
});

test('a flipped bit goes unnoticed: the protocol has no checksum', async () => {
  const { violations } = await simulate(worldModule, 'flaws/mars-udp-no-checksum');
  expect(violations).toMatchObject([{ invariant: 'identical' }]);
});

test('the scene shows the fate of each copy of each packet in the window', async () => {
  const faults = [{ link: ['server', 'station-1'], packet: 3, drop: true }];
  const { reporter } = await simulate(worldModule, alone('station', { faults, limit: '35ms' }));
  const rows = reporter
    .scene(undefined, 0)[2]
    .lines.map((line) => line.map(({ text }) => text).join(''));
  expect(rows.slice(0, 3)).toEqual(['2 resent, 1 lost', '  255 ✗››', '  510 ●']);
});

test('a person downloads and uploads at once', async () => {
  let controls;
  const person = {
    start(host, config) {
      controls = worldModule.player.start(host, config);
      controls.press('d');
      controls.command('upload hello');
    },
  };
  const run = await simulate({ ...worldModule, bots: { person } }, alone('person'));
  expect(ofType(run, 'file').map(({ name }) => name)).toEqual(['firmware001.bin', 'foto001.png']);
  const [{ rgb, width, height }, { bars }] = controls.scene();
  expect(rgb).toHaveLength(3 * width * height);
  expect(bars.map(({ tone }) => tone)).toEqual(['good', 'good']);
});

test('the same scenario runs on sockets', async () => {
  expect(await onSockets(worldModule, 'mars-udp', SMALL)).toMatchObject({
    violations: [],
    outcome: { downloads: 1, uploads: 1 },
  });
});
