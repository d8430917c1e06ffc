import type { Script } from '../../checking/script.js';
import { expectEqual, is, type Damage } from '../../engines/mesh/checks.js';
import { HEADER_BYTES } from '../codec.js';
import { ACK_TIMEOUT_MS, FRAME_CHUNKS, idsIn } from '../rules.js';
import { check, type TestClient } from './client.js';

const message = ({ sequence }: TestClient) =>
  ({ type: 'msg', sequence, data: Buffer.from('Grüße') }) as const;

const DAMAGE: Readonly<Record<string, Damage>> = {
  checksum: (bytes) => bytes.fill('?', HEADER_BYTES),
  header: (bytes) => bytes.subarray(0, HEADER_BYTES - 1),
  type: (bytes) => bytes.fill(0x2a, 0, 1),
};

/** Announces a file, and returns a way to send some of its chunks. */
function* announce(client: TestClient, chunks: number): Script<(ids: readonly number[]) => void> {
  const { sequence } = client;
  client.beat();
  client.send({ type: 'fileInfo', sequence, chunks, data: Buffer.from('botworlds-check.txt') });
  yield* client.expectAck(sequence);
  const chunk = { type: 'fileChunk', sequence, chunks } as const;
  return (ids) => {
    for (const chunkId of ids)
      client.send({ ...chunk, chunkId, data: Buffer.from(`${chunkId}\n`) });
  };
}

export const deliveryChecks = [
  check(
    'msg/ack',
    'A MSG is acknowledged with its sequence number, and so is a copy',
    function* (client) {
      for (let copies = 0; copies < 2; copies++) {
        client.send(message(client));
        yield* client.expectAck(client.sequence);
      }
    },
  ),
  ...Object.entries(DAMAGE).map(([part, damage]) =>
    check(
      `msg/bad-${part}`,
      `A MSG with a bad ${part} is dropped, and the next is served`,
      function* (client) {
        client.send(message(client), damage);
        yield* client.expectNo('ACK', is('ack'));
        client.send(message(client));
        yield* client.expectAck(client.sequence);
      },
    ),
  ),
  check('msg/bad-length', 'After a MSG with a bad length the next is served', function* (client) {
    // Its checksum is right, so a node that goes by the datagram's own length may take it.
    client.send(message(client), (bytes) => bytes.fill(0x7f, 17, 21));
    client.send({ ...message(client), sequence: client.sequence + 1 });
    yield* client.expectAck(client.sequence + 1);
  }),
  check(
    'file/frames',
    'FILE_INFO is acknowledged, and then each frame of 128 chunks once',
    function* (client) {
      const send = yield* announce(client, FRAME_CHUNKS + 2);
      send(idsIn({ first: 0, end: FRAME_CHUNKS }));
      yield* client.expectAck(client.sequence);
      yield* client.expectNo('second ACK for the frame', is('ack'), 300);
      send([FRAME_CHUNKS, FRAME_CHUNKS + 1]);
      yield* client.expectAck(client.sequence);
    },
  ),
  check('file/out-of-order', 'The chunks of a frame may come in any order', function* (client) {
    const send = yield* announce(client, 4);
    send([2, 0, 0, 3, 1]);
    yield* client.expectAck(client.sequence);
  }),
  check(
    'file/selective-repeat',
    'NO_ACK lists the missing chunks, and the ACK comes when they have',
    function* (client) {
      const send = yield* announce(client, 6);
      send([0, 2, 3, 5]);
      const { missing } = yield* client.expect('a NO_ACK', is('noAck'), 2 * ACK_TIMEOUT_MS);
      expectEqual('the chunks', missing.toSorted().join(), '1,4');
      yield* client.expectNo('ACK for half a frame', is('ack'), 100);
      send(missing);
      yield* client.expectAck(client.sequence);
    },
  ),
  check(
    'file/repeated-frame',
    'A frame that comes again is acknowledged again',
    function* (client) {
      const send = yield* announce(client, 3);
      for (let copies = 0; copies < 2; copies++) {
        send([0, 1, 2]);
        yield* client.expectAck(client.sequence);
      }
    },
  ),
];
