// The bots of the chat, mesh and RPC worlds, against servers that never let them act.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { LiveRun } from '../../../src/lab/run/live.js';
import { loadSide } from '../../../src/lab/run/online.js';
import { botAddresses } from '../../../src/lab/run/socket-environment.js';
import { loadWorld } from '../../../src/lab/scenario/load.js';
import { planRun } from '../../../src/lab/scenario/plan.js';

/** A server on loopback that answers each read. `answer` may give several datagrams, or close. */
async function standIn(transport, answer) {
  const repliesTo = (bytes, close) =>
    [answer(bytes.toString('latin1'), close)].flat().map((text) => Buffer.from(text, 'latin1'));
  const server =
    transport === 'tcp'
      ? createServer((socket) => {
          const close = () => setImmediate(() => socket.end());
          socket.on('error', () => undefined);
          socket.on('data', (bytes) => socket.write(Buffer.concat(repliesTo(bytes, close))));
        }).listen(0, '127.0.0.1')
      : createSocket('udp4', (bytes, { port, address }) => {
          for (const reply of repliesTo(bytes)) server.send(reply, port, address);
        }).bind(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** As `bot --limit` does, it stops the bot soon after a message that fits `stopAt`, if there is one. */
async function verdictOf(name, bot, answer, { stopAt, settings = {} } = {}) {
  const worldModule = await loadWorld(name);
  const server = await standIn(worldModule.world.transport, answer);
  const address = { host: '127.0.0.1', port: server.address().port };
  const plan = planRun(loadSide(worldModule, { settings, bots: [{ bot }] }, [address]), 1);
  const live = LiveRun.online(plan, botAddresses(plan, address), '.');
  const stopping = live.run.entry$.subscribe(({ type, bytes }) => {
    if (type !== 'read' || !stopAt?.test(bytes.toString('latin1'))) return;
    stopping.unsubscribe();
    setTimeout(() => live.stop(), 20);
  });
  live.begin();
  await live.ended;
  server.close();
  return [...live.run.verdicts.values()][0];
}

const failure = (words) => ({ ok: false, text: expect.stringContaining(words) });

test.concurrent.each([
  ['irc', 'newcomer', 'was stopped before its end'],
  ['p2p-cp', 'relay', 'never had a neighbour'],
  ['vk-rpc', 'impatient', 'had no call answered'],
])('%s: a %s that could read no reply fails when it is stopped', async (name, bot, words) => {
  const verdict = await verdictOf(name, bot, () => 'Go away, please\r\n', { stopAt: /away/ });
  expect(verdict).toEqual(failure(words));
});

test.concurrent.each([
  ['its nickname', { NICK: ':s 433 * x :In use\r\n' }, /433/],
  ['its password', { NICK: ':s 464 * :Wrong\r\nPING :s\r\n' }, /464/],
  ['its channel', { USER: ':s 001 x :Hello\r\n', JOIN: ':s 474 x #a :Banned\r\n' }, /474/],
])('irc: a bot fails, and quotes the numeric, when %s is refused', async (_, answers, stopAt) => {
  const answer = (read, close) => {
    if (read.includes('QUIT')) close();
    return Object.entries(answers).flatMap(([word, reply]) => (read.includes(word) ? reply : []));
  };
  const verdict = await verdictOf('irc', 'chatter', answer, { stopAt });
  expect(verdict).toEqual(failure(`the last refusal was ":s ${stopAt.source}`));
});

test.concurrent('crp: a bot that is refused, but not cut off, does not end well', async () => {
  const answer = (read, close) => {
    if (read.startsWith('QUIT')) close();
    return `${read.split('\r')[0]}\r\nStatus=Failed\r\n\r\n\0\r\n`;
  };
  const settings = { pause: '1ms', remarks: 1 };
  expect(await verdictOf('crp', 'regular', answer, { settings })).toEqual(
    failure('was never served: SIGN regular1: Failed'),
  );
});

test.concurrent('rooms-json: a bot that is dismissed at once does not end well', async () => {
  const answer = (_, close) => (
    close(),
    '{"status":2147483776,"username":"SERVER","message":"Name taken"}'
  );
  expect(await verdictOf('rooms-json', 'regular', answer)).toEqual(failure('Name taken'));
});

test.concurrent(
  'simp: a caller whose chat is closed before it has spoken does not end well',
  async () => {
    const control = (operation) => `\x01${operation}\x01${'ann'.padEnd(36, '\0')}`;
    const answer = (read) => (read[1] === '\x02' ? [control('\x06'), control('\x08')] : []);
    expect(await verdictOf('simp', 'caller', answer)).toEqual(
      failure('the chat was closed by ann'),
    );
  },
);
