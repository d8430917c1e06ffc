import type { Check, CheckContext } from '../../checking/check.js';
import { Mismatch, type Script } from '../../checking/script.js';
import { decode, encode, FLAGS, RST, type Command } from '../codec.js';
import type { Settings } from '../settings.js';
import { describe } from '../view/describe.js';
import {
  ANSWER_MS,
  check,
  inDownload,
  inUpload,
  OVERLOOKS,
  raw,
  SLOT_MS,
  TestClient,
  TRIES,
  tryConnections,
} from './client.js';

const STRANGE_ID = 0x7e57ab1e;

function* expectRst(context: CheckContext<Settings>, bytes: Buffer, fault: string): Script {
  const port = yield* context.openPort();
  for (let n = 0; n < TRIES; n++) {
    port.send(bytes);
    const message = yield* port.tryPick(decode, ANSWER_MS);
    if (!message) continue;
    if (message.type === 'rst') return;
    if (message.id) port.send(encode({ ...RST, id: message.id }));
    throw new Mismatch('an RST', describe(message), fault);
  }
  throw new Mismatch('an RST', `no answer in ${TRIES} tries`, fault);
}

/** An RST that is lost is not sent again, so each try has a connection of its own. */
function* expectReset(
  context: CheckContext<Settings>,
  command: Command,
  bytesFor: (id: number) => Buffer,
  fault: string,
): Script {
  const answer = yield* tryConnections(context, command, TRIES, (client) => {
    const say = (): void => client.port.send(bytesFor(client.id));
    return client.tryAsk(say, () => false, 1);
  });
  if (!answer) throw new Mismatch('an RST', `none on ${TRIES} connections`, fault);
}

function* expectExpiry(client: TestClient): Script {
  yield* client.gather(SLOT_MS);
  const say = (): void => client.send({ type: 'data', seq: 0, ack: 0, data: Buffer.of(1) });
  const answer = yield* client.tryAsk(say, () => true);
  if (answer && answer.type !== 'rst') {
    throw new Mismatch(`an RST or silence after ${SLOT_MS} ms`, describe(answer));
  }
}

const UNOPENED: readonly (readonly [id: string, what: string, bytes: Buffer, fault: string])[] = [
  ['unknown-command', 'A SYN with the command 3', raw(0, FLAGS.syn, [3]), OVERLOOKS.command],
  ['no-command', 'A SYN without a command', raw(0, FLAGS.syn), OVERLOOKS.command],
  ['long-command', 'A SYN with two bytes of data', raw(0, FLAGS.syn, [1, 1]), OVERLOOKS.command],
  [
    'syn-and-fin',
    'A packet with both SYN and FIN',
    raw(0, FLAGS.syn | FLAGS.fin, [1]),
    OVERLOOKS.flags,
  ],
  ['no-syn', 'A packet with the id 0 and no SYN', raw(0, FLAGS.data, [1]), OVERLOOKS.id],
  [
    'unknown-id',
    'A packet with an id that was never given out',
    raw(STRANGE_ID, FLAGS.ack),
    OVERLOOKS.id,
  ],
];

const OPENED: readonly (readonly [string, string, Command, (id: number) => Buffer, string])[] = [
  [
    'fin-with-data',
    'A FIN with data',
    'upload',
    (id) => raw(id, FLAGS.fin, [1]),
    OVERLOOKS.finData,
  ],
  [
    'two-flags',
    'SYN with FIN in mid-connection',
    'upload',
    (id) => raw(id, FLAGS.syn | FLAGS.fin),
    OVERLOOKS.flags,
  ],
  [
    'ack-ahead',
    'An ack far past the window',
    'download',
    (id) => raw(id, FLAGS.ack, [], 30_000),
    OVERLOOKS.ack,
  ],
  [
    'ack-of-nothing',
    'An ack for data in an upload',
    'upload',
    (id) => raw(id, FLAGS.ack, [], 255),
    OVERLOOKS.ack,
  ],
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
  ...UNOPENED.map(([id, what, bytes, fault]) =>
    check(`invalid/${id}`, `${what} gets an RST`, (context) => expectRst(context, bytes, fault)),
  ),
  ...OPENED.map(([id, what, command, bytesFor, fault]) =>
    check(`invalid/${id}`, `${what} gets an RST`, (context) =>
      expectReset(context, command, bytesFor, fault),
    ),
  ),
  {
    disruptive: true,
    ...check(
      'invalid/sizes',
      'Datagrams of any size leave the server serving',
      function* (context) {
        const port = yield* context.openPort();
        for (const size of [0, 1, 8, 265, 1400, 9000]) port.send(context.random.bytes(size));
        (yield* TestClient.open(context, 'download')).reset();
      },
    ),
  },
  inDownload('rst/ends', 'An RST ends its connection', function* (client) {
    for (let copies = 0; copies < TRIES; copies++) client.send(RST);
    yield* client.gather(2 * ANSWER_MS);
    const late = (yield* client.gather(2 * ANSWER_MS)).find(({ type }) => type !== 'rst');
    if (late) throw new Mismatch('silence', describe(late));
  }),
];
