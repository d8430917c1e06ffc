import { crc32 } from 'node:zlib';
import { Skip } from '../../checking/script.js';
import { expectEqual } from '../../engines/mesh/checks.js';
import { encode } from '../codec/index.js';
import { MAX_CHARACTERS } from '../rules.js';
import { check } from './client.js';

/** A check that a sound TEXT with these words is acknowledged. */
function answered(id: string, rule: string, words: string) {
  return check(id, rule, (client) => client.expectAnswer(client.text(words), 'ACKNOWLEDGE'));
}

export const deliveryChecks = [
  answered('text/ack', 'A TEXT is acknowledged over a new connection', 'Hallo'),
  answered('text/longest', 'A TEXT may have 256 characters', 'x'.repeat(MAX_CHARACTERS)),
  answered('text/braces', 'Braces and quotes in a TEXT do not end the message', '}} "a" {'),
  check('text/trickled', 'A message may arrive in pieces', function* (client) {
    yield* client.expectAnswer(client.text('Hallo'), 'ACKNOWLEDGE', function* (text) {
      const connection = yield* client.context.connect();
      yield* connection.trickle(encode(text), 20, 17);
      connection.socket.end();
    });
  }),
  check('nack/not-reachable', 'A TEXT for an unknown user gets code 0', (client) =>
    client.expectAnswer(client.text('Hallo', { destination: client.fakeNode }), 'not reachable'),
  ),
  check('nack/ttl', 'A TEXT whose TTL runs out gets code 1', function* (client) {
    yield* client.introduce(1);
    yield* client.expectAnswer(
      client.text('Hallo', { destination: client.fakeNode, ttl: 1 }),
      'TTL expired',
    );
  }),
  check('nack/crc', 'A TEXT with a wrong checksum gets code 2', function* (client) {
    const text = client.text('Hallo');
    yield* client.send({ ...text, checksum: 1 });
    expectEqual('the answer', yield* client.answerTo(text), 'CRC failed');
  }),
  check('nack/format', 'A TEXT without its text gets code 3', function* (client) {
    const text = client.text('');
    const body = `{"MSG_ID":${text.id}}`;
    const broken = { ...text, body, size: body.length, checksum: crc32(body) };
    yield* client.expectAnswer(broken, 'invalid message format');
  }),
  check(
    'nack/size',
    'A TEXT of 257 characters is refused with code 4, if at all',
    function* (client) {
      const answer = yield* client.ask(client.text('x'.repeat(MAX_CHARACTERS + 1)));
      if (answer === 'ACKNOWLEDGE')
        throw new Skip('it takes the text; the spec only advises against that');
      expectEqual('the answer', answer, 'payload size exceeded');
    },
  ),
];
