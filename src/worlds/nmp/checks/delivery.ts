import { crc32 } from 'node:zlib';
import type { Script } from '../../checking/script.js';
import { is } from '../../engines/mesh/checks.js';
import { encode, type Text } from '../codec/index.js';
import { MAX_CHARACTERS, type Refusal } from '../rules.js';
import { check, type Answer, type TestClient } from './client.js';

/** The spec does not say what the checksum covers, so a node may want it over the text alone. */
function* expectForEitherChecksum(
  client: TestClient,
  text: Text,
  wanted: Answer,
  send = (each: Text): Script => client.send(each),
): Script {
  yield* send(text);
  const answer = yield* client.expect('an answer', is('text', 'ack', 'nack'));
  if (answer.type === 'nack' && answer.code === 2)
    yield* send({ ...text, checksum: crc32(text.text) });
  else client.add(answer);
  yield* client.expectAnswer(text, wanted);
}

/** A check of the answer to a sound TEXT with these words. */
function answered(id: string, rule: string, words: string, wanted: Answer = 'ACKNOWLEDGE') {
  return check(id, rule, (client) => expectForEitherChecksum(client, client.text(words), wanted));
}

/** A TEXT with these changes is refused. */
function* expectRefusal(client: TestClient, wanted: Refusal, changes: Partial<Text>): Script {
  const text = client.text('Hallo');
  yield* client.send({ ...text, ...changes });
  yield* client.expectAnswer(text, wanted);
}

export const deliveryChecks = [
  answered('text/ack', 'A TEXT is acknowledged over a new connection', 'Hallo'),
  answered('text/longest', 'A TEXT may have 256 characters', 'x'.repeat(MAX_CHARACTERS)),
  answered('text/braces', 'Braces and quotes in a TEXT do not end the message', '}} "a" {'),
  check('text/trickled', 'A message may arrive in pieces', function* (client) {
    yield* expectForEitherChecksum(client, client.text('Hallo'), 'ACKNOWLEDGE', function* (text) {
      const connection = yield* client.context.connect();
      yield* connection.trickle(encode(text), 20, 17);
      connection.socket.end();
    });
  }),
  check('nack/not-reachable', 'A TEXT for an unknown user gets code 0', (client) =>
    expectRefusal(client, 'not reachable', { destination: client.fakeNode }),
  ),
  check('nack/ttl', 'A TEXT whose TTL runs out gets code 1', function* (client) {
    yield* client.introduce(1);
    yield* expectRefusal(client, 'TTL expired', { destination: client.fakeNode, ttl: 1 });
  }),
  check('nack/crc', 'A TEXT with a wrong checksum gets code 2', (client) =>
    expectRefusal(client, 'CRC failed', { checksum: 1 }),
  ),
  check('nack/format', 'A TEXT without its text gets code 3', function* (client) {
    const text = client.text('Hallo');
    const body = `{"MSG_ID":${text.id}}`;
    yield* client.send({ ...text, body, size: body.length, checksum: crc32(body) });
    yield* client.expectAnswer(text, 'invalid message format');
  }),
  answered(
    'nack/size',
    'A TEXT of 257 characters gets code 4',
    'x'.repeat(MAX_CHARACTERS + 1),
    'payload size exceeded',
  ),
];
