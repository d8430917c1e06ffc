import type { Check, Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { expectEqual } from '../../engines/mesh/checks.js';
import { HEADER_BYTES } from '../codec.js';
import { ACK_TIMEOUT_MS, FRAME_CHUNKS, idsIn } from '../rules.js';
import type { Settings } from '../settings.js';
import { TestClient } from './client.js';

const sequence = 7;
const message = { type: 'msg', sequence, data: Buffer.from('Grüße') } as const;
const isAck = ({ type }: { type: string }): boolean => type === 'ack';

const DAMAGE: Readonly<Record<string, (bytes: Buffer) => Buffer>> = {
  checksum: (bytes) => bytes.fill('?', HEADER_BYTES),
  length: (bytes) => bytes.fill(0x7f, 17, 21),
  header: (bytes) => bytes.subarray(0, HEADER_BYTES - 1),
  type: (bytes) => bytes.fill(0x2a, 0, 1),
};

/** Announces a file, and returns the client and a way to send some of its chunks. */
function* announce(
  context: CheckContext<Settings>,
  chunks: number,
): Script<[TestClient, (ids: readonly number[]) => void]> {
  const client = yield* TestClient.join(context);
  client.beat();
  client.send({ type: 'fileInfo', sequence, chunks, data: Buffer.from('botworlds-check.txt') });
  yield* client.expectAck(sequence);
  const send = (chunkId: number): void =>
    client.send({
      type: 'fileChunk',
      sequence,
      chunkId,
      chunks,
      data: Buffer.from(`${chunkId}\n`),
    });
  return [client, (ids) => ids.forEach(send)];
}

export const deliveryChecks: Check<Settings>[] = [
  {
    id: 'msg/ack',
    rule: 'A MSG is acknowledged with its sequence number, and so is a copy',
    *run(context) {
      const client = yield* TestClient.join(context);
      for (let copies = 0; copies < 2; copies++) {
        client.send(message);
        yield* client.expectAck(sequence);
      }
    },
  },
  ...Object.entries(DAMAGE).map(([part, damage]): Check<Settings> => ({
    id: `msg/bad-${part}`,
    rule: `A MSG with a bad ${part} is dropped, and the next is served`,
    *run(context) {
      const client = yield* TestClient.join(context);
      client.send(message, damage);
      yield* client.received.expectNo('ACK', isAck);
      client.send(message);
      yield* client.expectAck(sequence);
    },
  })),
  {
    id: 'file/frames',
    rule: 'FILE_INFO is acknowledged, and then each frame of 128 chunks once',
    *run(context) {
      const [client, send] = yield* announce(context, FRAME_CHUNKS + 2);
      send(idsIn({ first: 0, end: FRAME_CHUNKS }));
      yield* client.expectAck(sequence);
      yield* client.received.expectNo('second ACK for the frame', isAck, 300);
      send([FRAME_CHUNKS, FRAME_CHUNKS + 1]);
      yield* client.expectAck(sequence);
    },
  },
  {
    id: 'file/out-of-order',
    rule: 'The chunks of a frame may come in any order',
    *run(context) {
      const [client, send] = yield* announce(context, 4);
      send([2, 0, 0, 3, 1]);
      yield* client.expectAck(sequence);
    },
  },
  {
    id: 'file/selective-repeat',
    rule: 'NO_ACK lists the missing chunks, and the ACK comes when they have',
    *run(context) {
      const [client, send] = yield* announce(context, 6);
      send([0, 2, 3, 5]);
      const { missing } = yield* client.received.expect(
        'a NO_ACK',
        (packet) => packet.type === 'noAck' && packet,
        2 * ACK_TIMEOUT_MS,
      );
      expectEqual('the chunks', missing.toSorted().join(), '1,4');
      yield* client.received.expectNo('ACK for half a frame', isAck, 100);
      send(missing);
      yield* client.expectAck(sequence);
    },
  },
  {
    id: 'file/repeated-frame',
    rule: 'A frame that comes again is acknowledged again',
    *run(context) {
      const [client, send] = yield* announce(context, 3);
      for (let copies = 0; copies < 2; copies++) {
        send([0, 1, 2]);
        yield* client.expectAck(sequence);
      }
    },
  },
];
