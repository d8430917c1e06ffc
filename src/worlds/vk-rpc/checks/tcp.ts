import type { Check } from '../../checking/check.js';
import { checksWith, Mismatch, Skip, type Script } from '../../checking/script.js';
import { FLAG_CRC32C, PACKET, writePacket, type Packet } from '../codec/tcp/index.js';
import { Writer } from '../codec/tl.js';
import type { Settings } from '../settings.js';
import { ANY_CALL, only, type Context } from './client.js';
import { dialTcp, keyOf, openTcp, type TcpTestClient } from './tcp-client.js';

const CALL: Packet = { type: 'invoke', queryId: 1n, request: ANY_CALL };
/** Twice the time-out that the spec recommends, and a little. */
const KEEP_ALIVE_MS = 25_000;

function* expectService(raw: TcpTestClient): Script {
  raw.send(CALL);
  yield* raw.expect('answer');
}

/** A connection that `misbehave` spoils is closed, and another is not. */
function ends(id: string, what: string, misbehave: (raw: TcpTestClient) => void): Check<Settings> {
  return {
    id,
    rule: `${what} ends that connection alone`,
    *run(context) {
      const [bystander, raw] = [yield* openTcp(context), yield* openTcp(context)];
      misbehave(raw);
      yield* raw.connection.expectClose();
      yield* expectService(bystander);
    },
  };
}

function withKey(context: Context, tail = ''): Script<TcpTestClient> {
  only('tcp', context);
  return dialTcp(context, { keys: [Buffer.concat([keyOf(context), Buffer.from(tail)])] });
}

const dialled = checksWith(dialTcp);
const opened = checksWith(openTcp);

export const tcpChecks: Check<Settings>[] = [
  ...[0, 1, 2].map((version): Check<Settings> => ({
    id: `tcp/version-${version}`,
    rule: `A client of version ${version} is served, or else refused at its Nonce`,
    *run(context) {
      const raw = yield* dialTcp(context, { version });
      raw.send(raw.side.greeting);
      yield* raw.connection.stirs();
      if (!raw.connection.isOpen) throw new Skip('the server refuses this version, as it may');
      yield* expectService(yield* openTcp(context, { version }));
    },
  })),
  {
    id: 'tcp/later-version',
    rule: 'A Nonce of a later version, with more fields, is answered in a known version',
    *run(context) {
      const raw = yield* dialTcp(context, { version: 2 });
      const body = writePacket(new Writer(), { ...raw.side.greeting, version: 9 })
        .zeros(8)
        .bytes(4);
      yield* raw.shake(yield* raw.greet({ type: 'other', tag: PACKET.nonce, body }));
      yield* expectService(raw);
    },
  },
  dialled('tcp/crc32-kept', 'A client that does not ask for CRC-32C keeps CRC-32', function* (raw) {
    const { flags } = yield* raw.shake({ ...(yield* raw.greet()), flags: 0 });
    if (flags & FLAG_CRC32C) throw new Mismatch('no CRC-32C flag', 'the flag');
    yield* expectService(raw);
  }),
  opened('tcp/trickled', 'A packet may arrive in pieces', function* (raw) {
    yield* raw.connection.trickle(raw.packer.pack([CALL]), 10, 3);
    yield* raw.expect('answer');
  }),
  opened(
    'tcp/merged',
    'A request between a Ping and rpcClientWantsFin in one write is answered',
    function* (raw) {
      raw.connection.send(
        raw.packer.pack([{ type: 'ping', id: 1n }, CALL, { type: 'clientWantsFin' }]),
      );
      const { type } = yield* raw.expect('pong', 'answer');
      if (type === 'pong') yield* raw.expect('answer');
    },
  ),
  ends('tcp/wrong-checksum', 'A wrong checksum', (raw) => {
    raw.packer.checksum = () => 0x12345678;
    raw.send(CALL);
  }),
  ends('tcp/wrong-sequence-number', 'A wrong sequence number', (raw) => {
    raw.packer.seq++;
    raw.send(CALL);
  }),
  ends('tcp/huge-length', 'A length of gigabytes', (raw) =>
    raw.connection.send(Buffer.alloc(16, 0x7c)),
  ),
  ends('tcp/unexpected-pong', 'A Pong that answers no Ping', (raw) => {
    raw.send({ type: 'pong', id: 77n });
  }),
  ends('tcp/long-ping', 'A Ping of more than 8 bytes', (raw) => {
    raw.send({ type: 'other', tag: PACKET.ping, body: Buffer.alloc(12) });
  }),
  dialled('tcp/long-nonce', 'A Nonce of 1024 bytes is refused at its header', function* (raw) {
    raw.connection.send(new Writer().nat(1024).nat(-2).nat(PACKET.nonce).bytes());
    yield* raw.connection.expectClose();
  }),
  opened('tcp/ping', 'A Ping is answered with a Pong of the same id', function* (raw) {
    raw.send({ type: 'ping', id: -5n });
    const { id } = yield* raw.expect('pong');
    if (id !== -5n) throw new Mismatch('Pong -5', `Pong ${id}`);
  }),
  {
    id: 'tcp/keep-alive',
    rule: 'A silent client is sent a Ping, and its Pong keeps the connection',
    timeoutMs: KEEP_ALIVE_MS + 5000,
    *run(context) {
      const raw = yield* openTcp(context);
      const hasStirred = yield* raw.connection.stirs(KEEP_ALIVE_MS);
      if (!hasStirred) throw new Skip('its time-out is longer, or none');
      raw.send({ type: 'pong', id: (yield* raw.expect('ping')).id });
      yield* expectService(raw);
    },
  },
  ...[-45, 45].map((gap): Check<Settings> => ({
    id: `keys/clock-${gap < 0 ? 'behind' : 'ahead'}`,
    rule: 'A client whose clock is more than 30 seconds off is refused',
    *run(context) {
      const raw = yield* withKey(context);
      raw.send({ ...raw.side.greeting, time: raw.side.greeting.time + gap });
      yield* raw.connection.expectClose();
    },
  })),
  {
    id: 'keys/unknown-id',
    rule: 'A client that insists on a key that the server lacks is refused',
    *run(context) {
      const raw = yield* dialTcp(context, { keys: [context.random.bytes(32)] });
      raw.send(raw.side.greeting);
      yield* raw.connection.expectClose();
    },
  },
  {
    id: 'keys/other-tail',
    rule: 'A client whose key differs only after its id is refused at its Handshake',
    *run(context) {
      const raw = yield* withKey(context, '!');
      raw.send(yield* raw.greet());
      yield* raw.connection.expectClose();
    },
  },
];
