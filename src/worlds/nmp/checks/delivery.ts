import { crc32 } from 'node:zlib';
import type { Script } from '../../checking/script.js';
import { is, type NodeCheck } from '../../engines/mesh/checks.js';
import { encode, type Text } from '../codec/index.js';
import { MAX_CHARACTERS, type Refusal } from '../rules.js';
import type { TestClient } from './client.js';

/** The spec does not say what the checksum covers, so a node may want it over the text alone. */
function* expectForEitherChecksum(
  client: TestClient,
  text: Text,
  wanted: 'ACKNOWLEDGE' | Refusal,
  send = (each: Text): Script => client.send(each),
): Script {
  yield* send(text);
  const answer = yield* client.expect('an answer', is('text', 'ack', 'nack'));
  if (answer.type === 'nack' && answer.code === 2)
    yield* send({ ...text, checksum: crc32(text.text) });
  else client.add(answer);
  yield* client.expectAnswer(text, wanted);
}

function answered(
  id: string,
  rule: string,
  words: string,
  wanted: 'ACKNOWLEDGE' | Refusal,
): NodeCheck<TestClient> {
  return { id, rule, run: (client) => expectForEitherChecksum(client, client.text(words), wanted) };
}

function refused(
  id: string,
  rule: string,
  wanted: Refusal,
  spoil: (text: Text, client: TestClient) => Text,
): NodeCheck<TestClient> {
  return {
    id,
    rule,
    *run(client) {
      if (wanted === 'TTL expired') yield* client.introduce(1);
      const text = client.text('Hallo');
      yield* client.send(spoil(text, client));
      yield* client.expectAnswer(text, wanted);
    },
  };
}

export const deliveryChecks: NodeCheck<TestClient>[] = [
  answered('text/ack', 'A TEXT is acknowledged over a new connection', 'Hallo', 'ACKNOWLEDGE'),
  answered(
    'text/longest',
    'A TEXT may have 256 characters',
    'x'.repeat(MAX_CHARACTERS),
    'ACKNOWLEDGE',
  ),
  answered(
    'text/braces',
    'Braces and quotes in a TEXT do not end the message',
    '}} "a" {',
    'ACKNOWLEDGE',
  ),
  {
    id: 'text/trickled',
    rule: 'A message may arrive in pieces',
    *run(client) {
      yield* expectForEitherChecksum(client, client.text('Hallo'), 'ACKNOWLEDGE', function* (text) {
        const connection = yield* client.context.connect();
        yield* connection.trickle(encode(text), 20, 17);
        connection.socket.end();
      });
    },
  },
  refused(
    'nack/not-reachable',
    'A TEXT for an unknown user gets code 0',
    'not reachable',
    (text, { fakeNode }) => ({ ...text, destination: fakeNode }),
  ),
  refused(
    'nack/ttl',
    'A TEXT whose TTL runs out gets code 1',
    'TTL expired',
    (text, { fakeNode }) => ({ ...text, destination: fakeNode, ttl: 1 }),
  ),
  refused('nack/crc', 'A TEXT with a wrong checksum gets code 2', 'CRC failed', (text) => ({
    ...text,
    checksum: 1,
  })),
  refused(
    'nack/format',
    'A TEXT without its text gets code 3',
    'invalid message format',
    (text) => {
      const body = `{"MSG_ID":${text.id}}`;
      return { ...text, body, size: body.length, checksum: crc32(body) };
    },
  ),
  answered(
    'nack/size',
    'A TEXT of 257 characters gets code 4',
    'x'.repeat(MAX_CHARACTERS + 1),
    'payload size exceeded',
  ),
];
