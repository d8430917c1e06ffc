import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/udp-chat/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { check } from '../../../src/worlds/udp-chat/checks/client.js';
import { decode, encode, fits, KINDS, numbered } from '../../../src/worlds/udp-chat/codec/index.js';
import { formatRoster, parseList, REPLIES } from '../../../src/worlds/udp-chat/codec/texts.js';
import { MAX_GROUP } from '../../../src/worlds/udp-chat/rules.js';
import { serverWith } from '../../../src/worlds/udp-chat/server/index.js';
import { session } from '../../../src/worlds/udp-chat/server/session.js';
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

const runScript = (run, settings) => converse(worldModule, check('', '', run).run, settings);
const PAIR = { bots: [{ bot: 'talker', count: 2 }] };

soundWorld(worldModule, KINDS);
stressedWorld(worldModule);

describe('the codec', () => {
  test.each([
    ['00 00 40 60 6c756379 0d0a', { type: 'connect', text: 'lucy' }, 0],
    ['00 42 00 00', { type: 'ack' }, 1],
    ['ff c5 00 01', { type: 'chooseMode', isDirect: true }, 1023],
    ['02 44 80 44 6869 0d0a', { type: 'message', isPrivate: true, text: 'hi' }, 9],
  ])('reads and writes %s', (bytes, content, sequence) => {
    expect(encode(numbered(content, sequence))).toEqual(hex(bytes));
    expect(decode(hex(bytes))).toEqual(numbered(content, sequence));
  });

  test('round-trips', () => {
    const packets = fc.record({
      type: fc.constantFrom(...KINDS),
      sequence: fc.nat(1023),
      isPrivate: fc.boolean(),
      isDirect: fc.boolean(),
      text: fc.string({ unit: 'binary', maxLength: 250, size: 'max' }),
    });
    fc.assert(fc.property(packets, (each) => void expect(decode(encode(each))).toEqual(each)));
  });

  test('never throws', () => {
    fc.assert(fc.property(noise, (bytes) => typeof decode(bytes).type === 'string'));
  });

  test('fits the roster of the largest chat', () => {
    const contact = {
      name: '😀'.repeat(20),
      address: { host: 'ffff:'.repeat(7) + 'ffff', port: 65_535 },
    };
    expect(fits(formatRoster(Array(MAX_GROUP - 1).fill(contact)))).toBe(true);
  });
});

test('the spec’s example, with its texts and its shared numbers', () =>
  converse(worldModule, function* (context) {
    const [lucy, sheng] = [yield* context.openPort(), yield* context.openPort()];
    const say = (who, sequence, type, text = '') => {
      const header = Buffer.alloc(4);
      header.writeUInt32BE(sequence * 2 ** 22 + (type << 14) + (hex(text).length << 4));
      who.send(Buffer.concat([header, hex(text)]));
    };
    function* hears(who, type, sequence, text = '') {
      expect(decode(yield* who.read(type))).toMatchObject({ type, sequence, text });
    }
    say(lucy, 0, 0x01, '6c 75 63 79 0a');
    yield* hears(lucy, 'ack', 0);
    say(sheng, 0, 0x01, '6c 75 63 79 0a');
    yield* hears(sheng, 'connectInvalid', 0, 'nom de client deja utilise');
    say(sheng, 1, 0x01, '53 68 65 6e 67');
    yield* hears(sheng, 'ack', 1);
    say(sheng, 3, 0x04);
    yield* hears(sheng, 'list', 3, 'publique, lucy');
    say(sheng, 4, 0x12, '42 6f 6e 6a 6f 75 72');
    yield* hears(sheng, 'ack', 4);
    yield* hears(lucy, 'broadcast', 0, 'Bonjour\r\nSheng');
    say(lucy, 0, 0x08);
    say(sheng, 6, 0x13, '53 68 65 6e 67 2c 6c 75 63 79');
    yield* hears(sheng, 'offerModes', 6, 'centralise ou decentralise');
    say(sheng, 7, 0x14, '63 65 6e 74 72 61 6c 69 73 65');
    yield* hears(sheng, 'ack', 7);
    yield* hears(lucy, 'invite', 1, 'Sheng vous invite messagerie');
    say(lucy, 1, 0x05);
    yield* hears(lucy, 'ack', 1);
    yield* hears(lucy, 'invitationValid', 2);
    yield* hears(sheng, 'invitationValid', 0);
    say(lucy, 2, 0x08);
    say(sheng, 13, 0x07);
    yield* hears(sheng, 'ack', 13);
    yield* hears(lucy, 'count', 3);
    say(lucy, 3, 0x08);
    yield* hears(lucy, 'close', 4, 'fermer cette messagerie car il reste seule personne');
    say(sheng, 16, 0x03);
    yield* hears(sheng, 'ack', 16);
  }));

test('a decentralised chat goes past the server', async () => {
  const run = await simulate(worldModule, { bots: [...PAIR.bots, { bot: 'plotter' }] });
  const secrets = sent(run).filter(({ message }) => message.isPrivate);
  expect(secrets.filter(({ host, peer }) => [host, peer].includes('server'))).toEqual([]);
  expect(notes(run, 'told').filter(({ room }) => room === 'direct').length).toBeGreaterThan(12);
  expect(run.violations).toEqual([]);
});

test('a list that one packet cannot hold comes in pages', () =>
  runScript(function* (all) {
    for (let n = 0; n < 50; n++) yield* all.connect();
    const me = yield* all.connect();
    const pages = [yield* me.ask({ type: 'listRequest' }, 'list'), yield* me.read('list')];
    expect(pages.flatMap(({ text }) => parseList(text))).toHaveLength(50);
  }));

test('bad names and long messages are refused, and the longest passes', () =>
  runScript(function* (all) {
    const [lucy, sheng, bad] = [yield* all.connect(), yield* all.connect(), yield* all.open()];
    for (const text of ['', 'a,b', 'n'.repeat(21), 'a\r\nb']) {
      yield* bad.ask({ type: 'connect', text }, 'connectInvalid', REPLIES.badName.text);
    }
    const text = 'x'.repeat(1023 - 4 - sheng.name.length);
    yield* sheng.ask({ type: 'message', text: `${text}x` }, 'sendInvalid');
    yield* sheng.request({ type: 'message', text });
    yield* lucy.read('broadcast', text);
  }));

test('a client that vanishes loses its name', () =>
  runScript(function* (all) {
    const ghost = yield* all.connect();
    yield* sleep(51_000);
    yield* (yield* all.open()).request({ type: 'connect', text: ghost.name });
  }));

test('a client that restarts at the same address gets in again', async () => {
  const faults = [{ at: '25s', crash: 'talker-1', for: '1s' }];
  const run = await simulate(worldModule, { ...PAIR, settings: { messages: 30 }, faults });
  expect(notes(run, 'named').filter(({ host }) => host === 'talker-1')).toHaveLength(2);
  expect(run.violations).toEqual([]);
});

test('a client that restarts is heard by its former decentralised partner', async () => {
  const bots = [
    { bot: 'talker', settings: { stay: '2m' } },
    { bot: 'plotter', settings: { stay: '2m' } },
  ];
  const faults = [{ at: '25s', crash: 'plotter-1', for: '1s' }];
  const run = await simulate(worldModule, { bots, faults });
  const heard = notes(run, 'told').filter(
    ({ room, peer }) => room === 'direct' && peer === 'plotter-1',
  );
  expect([run.violations, heard.length]).toEqual([[], 6]);
});

test('every message reaches a server that restarts', async () => {
  const faults = [{ at: '3s', crash: 'server', for: '100ms' }];
  const run = await simulate(worldModule, { ...PAIR, settings: { messages: 8 }, faults });
  expect(notes(run, 'said').filter(({ host }) => host === 'server')).toHaveLength(16);
  expect(run.violations).toEqual([]);
});

test('a silent client finds out that the server has restarted', async () => {
  const faults = [{ at: '10s', crash: 'server', for: '1s' }];
  const bots = [
    { bot: 'talker', settings: { messages: 0, stay: '2m' } },
    { bot: 'talker', at: '45s' },
  ];
  const run = await simulate(worldModule, { bots, faults });
  expect(notes(run, 'told').filter(({ host }) => host === 'talker-1')).toHaveLength(3);
});

test('an invitation lapses after a minute', () =>
  runScript(function* (all) {
    const [sheng, lucy] = [yield* all.connect(), yield* all.connect()];
    yield* sheng.ask({ type: 'invite' }, 'offerModes');
    yield* sheng.request({ type: 'chooseMode' });
    for (let seconds = 0; seconds < 60; seconds += 10) {
      for (const each of [sheng, lucy]) yield* each.tryRead(() => false, 5001);
    }
    yield* sheng.read('close');
    yield* lucy.ask({ type: 'accept' }, 'chatOver');
  }));

test('the same machines run over sockets', async () => {
  const run = await onSockets(worldModule, { ...PAIR, settings: { messages: 1, stay: '200ms' } });
  expect(run).toMatchObject({ violations: [], outcome: { delivered: 2 } });
});

describe('planted bugs', () => {
  const planted = (bug) => withServer(worldModule, serverWith(session.provide(bug)));
  const relaying = (audience) => ({
    actions: {
      relay({ context: { state, id }, event: { text, isPrivate } }) {
        const me = state.clientOf(id);
        const content = { type: 'broadcast', isPrivate, text: `${text}\r\n${me.name}` };
        for (const other of audience(state, me)) other.push(content);
      },
    },
  });
  const leaking = relaying((state, me) => [...state.clients.values()].filter((one) => one !== me));
  const mute = relaying(() => []);

  test.each([
    ['nobody-else', 'private/relay', leaking],
    ['delivered', 'public/broadcast', mute],
    ['nobody-else', 'private/public-message', { guards: { isPublic: () => false } }],
  ])('one breaks %s and fails %s', async (invariant, id, bug) => {
    expect(broken(await simulate(planted(bug), 'udp-chat'))).toContain(invariant);
    expect(await failedChecks(planted(bug), { only: [id] })).toMatchObject([{ id }]);
  });

  test.each([
    ['nobody-else', leaking],
    ['delivered', mute],
    ['answers', { actions: { replyAgain: () => undefined } }],
    ['answers', { guards: { isRefused: () => false } }],
  ])('one breaks %s in the bytes', (invariant, bug) => expectInBytes(planted(bug), invariant));

  test('forgetting numbers shows only on a bad network', () => {
    const relay = ({ context: { state, id }, event }) => {
      state.relay(state.clientOf(id), event);
      state.clientOf(id).requests.receiver.reset();
      state.clientOf(id).requests.latest = undefined;
    };
    return expectLatent(planted({ actions: { relay } }), PAIR, 'once');
  });
});
