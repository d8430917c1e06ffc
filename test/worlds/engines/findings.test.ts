// What `check` makes of chat, mesh and RPC servers that differ from ours in one point.
import { crc32 } from 'node:zlib';
import { map, tap } from 'rxjs';
import { expect, test } from 'vitest';
import { findingsOf } from '../../../src/lab/check/result.js';
import { loadWorld } from '../../../src/lab/scenario/load.js';
import { arranged } from '../../../src/worlds/checking/arrange.js';
import { checkInMemory } from '../../support/checks.js';
import { withServer } from '../../support/runs.js';

/**
 * The world's server, with each write or datagram changed as Latin-1 text. `sends` gives what
 * leaves in its place, and may keep `later` to send something after a delay.
 */
async function altered(name, { sends = (text) => text, reads = (text) => text }) {
  const worldModule = await loadWorld(name);
  const bytesOf = (text) => Buffer.from(text, 'latin1');
  const read = (bytes) => bytesOf(reads(bytes.toString('latin1')));
  const start = (host, config) => {
    const alter = (socket, method, stream, change) => {
      const send = socket[method].bind(socket);
      socket[method] = (bytes, to) => {
        const later = (ms, text) => void host.clock.after(ms, () => send(bytesOf(text), to));
        const text = sends(bytes.toString('latin1'), later);
        if (text) send(bytesOf(text), to);
      };
      Object.defineProperty(socket, stream, { value: socket[stream].pipe(map(change)) });
    };
    const connected = tap((connection) => alter(connection, 'write', 'data$', read));
    const opened = {
      connect: connected,
      listen: tap((listener) => (listener.connection$ = listener.connection$.pipe(connected))),
      bind: tap((socket) =>
        alter(socket, 'send', 'datagram$', (each) => ({ ...each, bytes: read(each.bytes) })),
      ),
    };
    for (const [method, operator] of Object.entries(opened)) {
      const open = host.net[method].bind(host.net);
      host.net[method] = (...given) => open(...given).pipe(operator);
    }
    return worldModule.world.server.start(host, config);
  };
  return withServer(worldModule, { start });
}

async function checked(name, change, only) {
  const settings = ['crp', 'rooms-binary'].includes(name) ? { hashCost: 1 } : {};
  return checkInMemory(await altered(name, change), { settings, only });
}

const sending = (pattern, text) => ({ sends: (sent) => sent.replace(pattern, text) });
const reading = (pattern, text) => ({ reads: (read) => read.replace(pattern, text) });
const typeOf = (datagram) => (Buffer.from(datagram, 'latin1').readUInt32BE() >>> 14) & 0xff;

test.each([
  ['crimp', 'rooms/life', reading(' JOIN ', ' NIOJ ')],
  ['crp', 'accounts/sign-in', reading(/^SIGN/, 'NGIS')],
  ['rooms-binary', 'channels/echo', reading(/^\x02/, '\x09')],
  ['rooms-json', 'rooms/life', reading('"status":4,', '"status":8,')],
  ['rooms-text', 'nick/accepted', reading('NICK ', 'NICK -')],
  ['rooms-text', 'delivery/members', reading(/SEND #/g, 'SEND #x')],
  ['irc', 'channel/join', reading('JOIN #', 'JOIN ')],
  ['udp-chat', 'public/broadcast', { sends: (sent) => typeOf(sent) !== 9 && sent }],
])('%s: the fault that fails %s is one finding', async (name, id, fault) => {
  const results = await checked(name, fault);
  expect(findingsOf(results).map(({ checks }) => checks)).toEqual([[id]]);
  expect(results.filter(({ reason }) => reason === `${id} must pass first`).length).toBeGreaterThan(
    3,
  );
});

test.each([
  ['crimp', 'errors/no-rooms', sending('ERR_NOROOMS', 'ERR_NOTHING'), ['errors', 'rooms']],
  ['rooms-text', 'framing/whole-visit', reading(/^(NICK.*\r\n)[^]+/, '$1')],
  ['rooms-json', 'framing/whole-visit', reading(/^(\{"status":1,.*?\}).+/, '$1')],
  ['crp', 'framing/sign-and-invite', reading(/^(SIGN[^]*?\0\r\n)[^]+/, '$1')],
  ['crp', 'framing/last-words', reading(/^TXT[^]*?(QUIT)/, '$1')],
  ['irc', 'lines/merged', reading(/(USER.*\r\n)[^]+/, '$1')],
  ['irc', 'lines/merged', reading(/^PRIVMSG.*\r\n(QUIT)/, '$1')],
  ['vk-rpc', 'tcp/merged', reading(/^(\x18\0\0\0....\xdf\xa2\x30\x57.{12}).+/s, '$1')],
  ['nmp', 'nack/size', sending('"ERROR_CODE":4', '"ERROR_CODE":5')],
])('%s: %s finds its fault', async (name, id, fault, only = [id]) => {
  expect(findingsOf(await checked(name, fault, only)).map(({ checks }) => checks)).toEqual([[id]]);
});

/** Holds back what `isHeld` picks, so that whatever is sent meanwhile overtakes it. */
const delaying = (ms, isHeld) => ({
  sends: (sent, later) => (isHeld(sent) ? later(ms, sent) : sent),
});

/** The first of each two messages that `isPaired` picks comes second. */
function swapping(isPaired) {
  let count = 0;
  return delaying(5, (sent) => isPaired(sent) && ++count % 2 === 1);
}

/** A simp user who is deaf to chat until its own message is acknowledged. */
function takingTurns() {
  let isWaiting = false;
  return {
    sends: (sent) => ((isWaiting ||= sent.startsWith('\x02')), sent),
    reads(read) {
      if (read.startsWith('\x01')) isWaiting = false;
      return isWaiting ? '' : read;
    },
  };
}

/** The first few lists still show all who have ever been listed or joined. */
function slowToForget(lists) {
  const nicks = [];
  return {
    reads: (read) => (nicks.push(...(/^NICK (\w+)/.exec(read)?.slice(1) ?? [])), read),
    sends: (sent) =>
      sent.replace(/^(Users in .*?:).*/, (all, head) =>
        lists-- > 0 ? `${head} ${nicks.join(' ')}` : all,
      ),
  };
}

/** A udp-chat server that resends a broadcast only at its fifth chance. */
function slowToResend() {
  let copies = 0;
  return { sends: (sent) => (typeOf(sent) !== 9 || ++copies === 1 || copies > 5) && sent };
}

/** An nmp node that takes a checksum over the text alone: one over the body is spoiled. */
const checksumOfText = {
  reads: (read) =>
    read.replace(/"CHECKSUM":(\d+)(\},"BODY":(\{"MSG_ID.*\})\})$/, (all, sum, rest, body) => {
      if (Number(sum) === crc32(body)) return `"CHECKSUM":1${rest}`;
      return `"CHECKSUM":${crc32(body)}${rest}`;
    }),
};

test.each([
  ['crp', 'invitations/refused', sending('Status=Refused', 'Status=Failed')],
  ['rooms-binary', 'errors/no-such-channel', sending(/^\x06\0\x20\0\0/, '\x06\x40\0\0\0')],
  ['rooms-json', 'send/several-rooms', swapping((sent) => sent.includes('#RM#both'))],
  ['rooms-text', 'nick/change', sending(' :hello', '   :hello')],
  ['rooms-text', 'lists/after-a-drop', slowToForget(3)],
  ['simp', 'handshake/busy', delaying(5, (sent) => sent.startsWith('\x01\x01'))],
  ['simp', 'chat/alternates', takingTurns()],
  ['udp-chat', 'public/resends', slowToResend()],
  ['udp-chat', 'private/last-one', delaying(10_000, (sent) => typeOf(sent) === 13)],
  ['p2p-cp', 'msg/bad-length', reading(/^(\x05.{16})\x7f{4}/s, '$1\0\0\0\x07')],
  ['nmp', 'nack/format', checksumOfText],
  ['irc', 'channel/join', sending(/:\S+ (37[256]|422) .*\r\n/g, '')],
  ['irc', 'nick/in-use', sending(' 433 ', ' 436 ')],
  ['irc', 'nick/scandinavian', sending(/ 433 (\S+ \S+\|)/, ' 432 $1')],
  ['irc', 'channel/topic', sending(/:\S+ TOPIC /, ':server 332 you ')],
])('%s: %s passes a server that differs as the spec allows', async (name, id, liberty) => {
  expect(await checked(name, liberty, [id])).toMatchObject([{ id, status: 'passed' }]);
});

test('nmp: a node that takes too long a text is not failed, since the spec only advises', async () => {
  const lenient = sending(/"MSG_TYPE":3(.*),"ERROR_CODE":4/, '"MSG_TYPE":2$1');
  expect(await checked('nmp', lenient, ['nack/size'])).toMatchObject([{ status: 'skipped' }]);
});

test('irc: a server that holds on to a nickname for a while is not taken for dead', async () => {
  const used = new Set();
  const holding = reading(/^NICK (\w+)/, (all, nick) =>
    used.has(nick) ? 'NICK 9' : (used.add(nick), all),
  );
  const results = await checked('irc', holding, ['registration/greeting']);
  expect(results).toMatchObject([{ status: 'passed' }]);
});

test('basic checks cannot hide each other, and a name that fits no check is an error', () => {
  const checks = ['a/one', 'a/two', 'b/one'].map((id) => ({ id }));
  const neededBy = { 'a/two': 'all', 'b/one': ['a'] };
  expect(arranged(checks, { neededBy, disruptive: ['b'] })).toEqual([
    { id: 'a/one', needs: ['a/two', 'b/one'] },
    { id: 'a/two', needs: [] },
    { id: 'b/one', needs: ['a/two'], disruptive: true },
  ]);
  expect(() => arranged(checks, { disruptive: ['c'] })).toThrow('no check is named c');
});
