import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { emit } from 'xstate';
import { note, send } from '../../../src/actors/effects.js';
import { worldModule } from '../../../src/bots/simp/index.js';
import { decode, encode } from '../../../src/worlds/simp/codec.js';
import { server, serverWith } from '../../../src/worlds/simp/server/index.js';
import { session } from '../../../src/worlds/simp/server/session.js';
import { brokenIn, PARTS } from '../../support/partial-journals.js';
import { converse, failedChecks, onSockets, simulate, withServer } from '../../support/runs.js';
import {
  broken,
  expectInBytes,
  expectLatent,
  hex,
  noise,
  notes,
  sent,
  soundWorld,
  stressedWorld,
} from '../engines/link-worlds.js';

const KINDS = ['syn', 'synAck', 'ack', 'fin', 'err', 'chat'];
const ALONE = { bots: [{ bot: 'caller' }] };

const datagram = (start, user, payload = '', pad = '\0') =>
  Buffer.concat([
    hex(start),
    Buffer.from(user.padEnd(32, pad)),
    Buffer.of(0, 0, 0, payload.length),
    Buffer.from(payload),
  ]);
const verdicts = ({ entries }) => entries.flatMap(({ verdict }) => verdict?.text ?? []);

soundWorld(worldModule, KINDS);
stressedWorld(worldModule);

describe('the codec', () => {
  test('round-trips', () => {
    const packets = fc.record({
      type: fc.constantFrom(...KINDS),
      sequence: fc.nat(1),
      user: fc.stringMatching(/^[!-~]{0,32}$/),
      text: fc.string({ unit: 'binary-ascii' }),
    });
    fc.assert(fc.property(packets, (each) => void expect(decode(encode(each))).toEqual(each)));
  });

  test('never throws', () => {
    fc.assert(fc.property(noise, (bytes) => typeof decode(bytes).type === 'string'));
  });

  test.each([
    ['a short header', datagram('01 02 00', 'al').subarray(0, 38)],
    ['a short payload', datagram('02 01 00', 'al', 'hello').subarray(0, 42)],
    ['an unknown operation', datagram('01 10 00', 'al')],
    ['a third sequence number', datagram('02 01 02', 'al')],
    ['more than ASCII', datagram('02 01 00', 'al', 'ab').fill(0xe9, 40)],
  ])('refuses %s', (_, bytes) => expect(decode(bytes).type).toBe('malformed'));
});

test('a whole conversation, byte by byte', () =>
  converse(worldModule, function* (context) {
    const [al, eve] = [yield* context.openPort(), yield* context.openPort()];
    function* hears(port, start, payload) {
      expect(yield* port.read(start)).toEqual(datagram(start, 'server', payload));
    }
    al.send(datagram('01 02 00', 'al', '', ' '));
    yield* hears(al, '01 06 00');
    al.send(datagram('01 04 00', 'al'));
    al.send(datagram('02 01 00', 'al', 'hi'));
    yield* hears(al, '01 04 00');
    yield* hears(al, '02 01 00', 'You said: hi');
    al.send(datagram('01 04 00', 'al'));
    eve.send(datagram('01 02 00', 'eve'));
    yield* hears(eve, '01 01 00', 'User already in another chat');
    yield* hears(eve, '01 08 00');
    al.send(datagram('01 08 01', 'al'));
    yield* hears(al, '01 04 01');
    eve.send(datagram('01 02 00', 'eve'));
    yield* hears(eve, '01 06 00');
  }));

test('a lost message is sent again after five seconds, with its number', async () => {
  const faults = [{ link: ['caller-1', 'server'], packet: 3, drop: true }];
  const run = await simulate(worldModule, { ...ALONE, faults });
  const [first, second] = sent(run, 'caller-1').filter(({ message }) => message.type === 'chat');
  expect([second.t - first.t, second.bytes]).toEqual([5000, first.bytes]);
  expect(run).toMatchObject({ ok: true, outcome: { said: 8, delivered: 8 } });
});

test('a message stands for a handshake’s lost ACK', async () => {
  const faults = [{ link: ['caller-1', 'server'], packet: 2, drop: true }];
  const run = await simulate(worldModule, { ...ALONE, faults });
  expect(run.virtualMs).toBeLessThan(5000);
  expect(run.outcome.delivered).toBe(8);
});

test('a caller gives up on silence, and the server on an idle chat', async () => {
  const faults = [{ at: '1s', partition: ['caller-1'], for: '50s' }];
  const bots = [{ bot: 'caller' }, { bot: 'caller', at: '2m' }];
  const run = await simulate(worldModule, { bots, faults, settings: { idle: '1m' } });
  expect(verdicts(run)).toEqual([
    'got no answer from server, with 1 unacknowledged',
    'left the chat with server',
  ]);
});

test('a free user declines with a FIN alone', async () => {
  const run = await simulate(worldModule, {
    bots: [{ bot: 'caller' }, { bot: 'visitor', at: '9s' }],
  });
  const answers = sent(run, 'caller-1').filter(({ peer }) => peer === 'visitor-1');
  expect(answers.map(({ bytes }) => bytes)).toEqual([datagram('01 08 01', 'caller-1')]);
  expect(notes(run, 'parted').map(({ text }) => text)).toContain('was declined by caller-1');
});

test('two who call each other at once get one chat', async () => {
  const run = await simulate(worldModule, { bots: [{ bot: 'visitor', count: 2 }] });
  const between = notes(run, 'told').filter(({ host, from }) => ![host, from].includes('server'));
  expect([run.ok, between.length > 4]).toEqual([true, true]);
});

test('the bytes alone show a late copy', async () => {
  const flaw = 'sims/flaws/simp-late-copy.yaml';
  expect(await brokenIn(worldModule, flaw, PARTS['with no notes'])).toContain('once');
});

test('a late copy defeats the one bit', async () => {
  expect(broken(await simulate(worldModule, 'sims/flaws/simp-late-copy.yaml'))).toContain('once');
});

test('the same machines run over sockets', async () => {
  const run = await onSockets(worldModule, { ...ALONE, settings: { messages: 1 } });
  expect(run).toMatchObject({ violations: [], outcome: { delivered: 2 } });
});

describe('planted bugs', () => {
  const planted = (bug) => withServer(worldModule, serverWith(session.provide(bug)));
  const garbling = note(({ context: { peer } }) => ({
    type: 'told',
    from: peer,
    peer,
    text: 'eh',
  }));

  test.each([
    ['delivered', { show: () => undefined }],
    ['intact', { show: garbling }],
    ['stop-and-wait', { countFromZero: emit({ type: 'clear', sequence: 1 }) }],
  ])('one breaks %s', async (invariant, actions) => {
    expect(broken(await simulate(planted({ actions }), ALONE))).toContain(invariant);
  });

  test.each([
    ['chat/alternates', { sendAck: send({ type: 'ack', sequence: 0, user: 'server', text: '' }) }],
    ['close/fin', { sendAck: () => undefined }],
  ])('one fails %s', async (id, actions) => {
    expect(await failedChecks(planted({ actions }), { only: [id] })).toMatchObject([{ id }]);
  });

  const deaf = { acknowledged: () => undefined };

  test.each([
    ['answers', { sendAck: send({ type: 'ack', sequence: 0 }) }],
    ['stop-and-wait', deaf],
  ])('one breaks %s in the bytes', (invariant, actions) =>
    expectInBytes(planted({ actions }), invariant),
  );

  test.each([0.5, 2])(
    'a time-out that is %d times as long breaks resends in the bytes',
    (factor) => {
      const start = (host, { settings, ...config }) =>
        server.start(host, {
          ...config,
          settings: { ...settings, timeout: settings.timeout * factor },
        });
      return expectInBytes(withServer(worldModule, { start }), 'resends');
    },
  );

  test('taking copies for new shows only on a bad network', () =>
    expectLatent(planted({ guards: { isNew: () => true } }), ALONE, 'once'));
});
