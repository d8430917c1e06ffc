import type { Check, CheckContext } from '../../checking/check.js';
import { insist, Mismatch, type Script } from '../../checking/script.js';
import { decode, encode, FLAGS, RST, type Command } from '../codec.js';
import type { Settings } from '../settings.js';
import { describe } from '../view/describe.js';
import {
  ack,
  ANSWER_MS,
  check,
  inDownload,
  inUpload,
  SLOT_MS,
  TestClient,
  TRIES,
  tryConnections,
} from './client.js';

const STRANGE_ID = 0x7e57ab1e;

/** A datagram that `encode` would not make. */
function raw(id: number, flags: number, data: readonly number[] = [], ackNumber = 0): Buffer {
  const header = encode({ ...ack(ackNumber), id });
  header.writeUInt8(flags, header.length - 1);
  return Buffer.concat([header, Buffer.from(data)]);
}

function* expectRst(context: CheckContext<Settings>, bytes: Buffer): Script {
  const port = yield* context.openPort();
  for (let n = 0; n < TRIES; n++) {
    port.send(bytes);
    const message = yield* port.tryPick(decode, ANSWER_MS);
    if (!message) continue;
    if (message.type === 'rst') return;
    if (message.id) port.send(encode({ ...RST, id: message.id }));
    throw new Mismatch('an RST', describe(message));
  }
  throw new Mismatch('an RST', `no answer in ${TRIES} tries`);
}

/** An RST that is lost is not sent again, so each try has a connection of its own. */
function* expectReset(
  context: CheckContext<Settings>,
  command: Command,
  bytesFor: (id: number) => Buffer,
): Script {
  const answer = yield* tryConnections(context, command, TRIES, (client) => {
    const say = (): void => client.port.send(bytesFor(client.id));
    return client.tryAsk(say, () => false, 1);
  });
  insist(answer, 'an RST', `none on ${TRIES} connections`);
}

function* expectExpiry(client: TestClient): Script {
  yield* client.gather(SLOT_MS);
  const say = (): void => client.send({ type: 'data', seq: 0, ack: 0, data: Buffer.of(1) });
  const answer = yield* client.tryAsk(say, () => true);
  if (answer && answer.type !== 'rst') {
    throw new Mismatch(`an RST or silence after ${SLOT_MS} ms`, describe(answer));
  }
}

const UNOPENED: readonly (readonly [id: string, what: string, bytes: Buffer])[] = [
  ['unknown-command', 'A SYN with the command 3', raw(0, FLAGS.syn, [3])],
  ['no-command', 'A SYN without a command', raw(0, FLAGS.syn)],
  ['long-command', 'A SYN with two bytes of data', raw(0, FLAGS.syn, [1, 1])],
  ['syn-and-fin', 'A packet with both SYN and FIN', raw(0, FLAGS.syn | FLAGS.fin, [1])],
  ['no-syn', 'A packet with the id 0 and no SYN', raw(0, FLAGS.data, [1])],
  ['unknown-id', 'A packet with an id that was never given out', raw(STRANGE_ID, FLAGS.ack)],
];

const OPENED: readonly (readonly [string, string, Command, (id: number) => Buffer])[] = [
  ['fin-with-data', 'A FIN with data', 'upload', (id) => raw(id, FLAGS.fin, [1])],
  ['two-flags', 'SYN with FIN in mid-connection', 'upload', (id) => raw(id, FLAGS.syn | FLAGS.fin)],
  ['ack-ahead', 'An ack far past the window', 'download', (id) => raw(id, FLAGS.ack, [], 30_000)],
  ['ack-of-nothing', 'An ack for data in an upload', 'upload', (id) => raw(id, FLAGS.ack, [], 255)],
];

export const handshakeChecks: Check<Settings>[] = [
  {
    ...check(
      'syn/download',
      'A SYN is answered with a SYN, an id and the command',
      function* (context) {
        (yield* TestClient.open(context, 'download', TRIES * ANSWER_MS)).reset();
      },
    ),
    gate: 'answers',
  },
  inUpload('syn/upload', 'A SYN for an upload is answered likewise'),
  {
    ...inUpload('syn/half-open', 'An upload that never starts is closed', expectExpiry),
    alone: false,
  },
  inUpload('syn/own-ids', 'Open connections have different ids', function* (first) {
    const second = yield* TestClient.open(first.context, 'upload');
    second.reset();
    if (first.id === second.id) throw new Mismatch('two ids', `${first.id} twice`);
  }),
  ...UNOPENED.map(([id, what, bytes]) =>
    check(`invalid/${id}`, `${what} gets an RST`, (context) => expectRst(context, bytes)),
  ),
  ...OPENED.map(([id, what, command, bytesFor]) =>
    check(`invalid/${id}`, `${what} gets an RST`, (context) =>
      expectReset(context, command, bytesFor),
    ),
  ),
  check('invalid/sizes', 'Datagrams of any size leave the server serving', function* (context) {
    const port = yield* context.openPort();
    for (const size of [0, 1, 8, 265, 1400, 9000]) port.send(context.random.bytes(size));
    (yield* TestClient.open(context, 'download')).reset();
  }),
  inDownload('rst/ends', 'An RST ends its connection', function* (client) {
    for (let copies = 0; copies < TRIES; copies++) client.send(RST);
    yield* client.gather(2 * ANSWER_MS);
    const late = (yield* client.gather(2 * ANSWER_MS)).find(({ type }) => type !== 'rst');
    if (late) throw new Mismatch('silence', describe(late));
  }),
];
