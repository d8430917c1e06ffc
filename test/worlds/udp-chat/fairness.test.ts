import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/udp-chat/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { check } from '../../../src/worlds/udp-chat/checks/client.js';
import { converse } from '../../support/runs.js';

const runScript = (run) => converse(worldModule, check('', '', run).run);
const message = (text) => ({ type: 'message', text });

/** The broadcasts that a client gets until all is quiet. */
function* rest(client) {
  const texts = [];
  for (let packet; (packet = yield* client.tryRead(({ type }) => type === 'broadcast', 2500));) {
    if (texts.at(-1) !== packet.text) texts.push(packet.text);
  }
  return texts.map((text) => text.split('\r\n')[0]);
}

test('a silent member misses messages and is told, and a healthy one gets all', () =>
  runScript(function* (all) {
    const [silent, healthy] = [yield* all.connect(), yield* all.connect()];
    const [loud, calm] = [yield* all.connect(), yield* all.connect()];
    for (let n = 0; n < 300; n++) {
      yield* loud.request(message(`${n}`));
      yield* healthy.read('broadcast', `${n}\r\n`);
    }
    yield* calm.request(message('hello'));
    expect((yield* rest(silent)).slice(254)).toEqual([
      '254',
      '255',
      'vous lisez trop lentement, des messages sont perdus',
      'hello',
    ]);
  }));

test('a sender that is ahead of all its readers is refused, and they miss nothing', () =>
  runScript(function* (all) {
    const [slow, loud] = [yield* all.connect(), yield* all.connect()];
    for (let n = 0; n < 256; n++) yield* loud.request(message(`${n}`));
    yield* loud.ask(message('more'), 'sendInvalid', 'trop de messages en attente');
    expect(yield* rest(slow)).toHaveLength(256);
    yield* loud.request(message('more'));
  }));

test('invitations cannot fill a slow client’s queue', () =>
  runScript(function* (all) {
    const [slow, host] = [yield* all.connect(), yield* all.connect()];
    for (let n = 0; n < 256; n++) {
      yield* host.ask({ type: 'invite', text: slow.name }, 'offerModes');
      yield* host.request({ type: 'chooseMode' });
      yield* host.request({ type: 'quit' });
    }
    yield* host.ask({ type: 'invite', text: slow.name }, 'offerModes');
    yield* host.ask({ type: 'chooseMode' }, 'sendInvalid', 'aucun client disponible');
  }));

test.each([
  [0, 0],
  [1, 0],
  [3, 0],
  [3, 25_000],
  [600, 0],
])('a client that restarts after %i messages and %i ms is heard, and hears', (count, ms) =>
  runScript(function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    for (let n = 0; n < count; n++) {
      yield* lucy.request(message('before'));
      yield* sheng.read('broadcast', 'before');
    }
    yield* sleep(ms);
    yield* lucy.request({ type: 'connect', text: 'Lucy' }, 0);
    yield* lucy.request(message('after'), 1);
    yield* sheng.read('broadcast', 'after\r\nLucy');
    yield* sheng.request(message('welcome back'));
    yield* lucy.read('broadcast', 'welcome back');
  }),
);

test('a client that restarts in a private chat is back in the public room', () =>
  runScript(function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    yield* sheng.ask({ type: 'invite' }, 'offerModes');
    yield* sheng.request({ type: 'chooseMode' });
    yield* lucy.read('invite');
    yield* lucy.request({ type: 'accept' });
    yield* lucy.request({ type: 'connect', text: lucy.name }, 0);
    yield* lucy.request(message('after'), 1);
    yield* sheng.read('close');
    yield* sheng.read('broadcast', 'after');
  }));

test('a late copy of a connect does not make a resent message new', () =>
  runScript(function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    yield* lucy.request(message('once'), 1);
    yield* lucy.request({ type: 'connect', text: lucy.name }, 0);
    yield* lucy.request(message('once'), 1);
    yield* lucy.request(message('next'), 2);
    expect(yield* rest(sheng)).toEqual(['once', 'next']);
  }));
