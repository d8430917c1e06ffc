import { insist, Mismatch, sleep } from '../../checking/script.js';
import { expectAbout, expectEqual, is } from '../../engines/mesh/checks.js';
import { ROUTING } from '../rules.js';
import { check } from './client.js';

/** The spec names no time-out, so any up to this one passes. */
const MAX_TIMEOUT_MS = 15_000;

export const routingChecks = [
  {
    ...check(
      'join/answers',
      'A user who sends ROUTING_INFORMATION is a neighbour, and is sent the node’s own',
    ),
    gate: 'answers' as const,
  },
  check(
    'connection/one-message',
    'A connection carries one compact JSON message, and is closed',
    function* ({ connections: [connection] }) {
      insist(connection && (yield* connection.closes()), 'a close', 'none');
      const written = connection.unread.toString().trimEnd();
      if (/\s|}\{/.test(written)) throw new Mismatch('one object with no white space', written);
    },
  ),
  check('routing/interval', 'ROUTING_INFORMATION comes every second', function* (client) {
    yield* client.introduce(1);
    const startMs = client.nowMs;
    yield* client.introduce(1);
    expectAbout('two more tables', client.nowMs - startMs, 2 * ROUTING.periodMs, 700);
  }),
  check('routing/split-horizon', 'A route is not sent back to its gateway', function* (client) {
    yield* client.introduce(1);
    yield* client.advertise({ to: client.fakeNode, distance: 1 });
    const echo = (yield* client.table()).routes.find(
      ({ to, distance }) => to === client.fakeNode && distance < 16,
    );
    if (echo) throw new Mismatch(`no route to ${echo.to}`, `one of ${echo.distance} hops`);
  }),
  check('routing/too-far', 'A hop count above 16 means unreachable', function* (client) {
    yield* client.introduce(17);
    const text = client.text('too far', { destination: client.fakeNode });
    yield* client.expectAnswer(text, 'not reachable');
  }),
  check('routing/timeout', 'A neighbour that falls silent is removed', function* (client) {
    const endMs = client.nowMs + MAX_TIMEOUT_MS;
    while (yield* client.find(is('routing'), 2.5 * ROUTING.periodMs)) {
      insist(client.nowMs <= endMs, 'an end to the tables', `more after ${MAX_TIMEOUT_MS} ms`);
    }
  }),
  check(
    'forward/text',
    'A TEXT for another user goes to its gateway unchanged, with its TTL one less',
    function* (client) {
      yield* client.introduce(1);
      const text = client.text('passing through', { destination: client.fakeNode, ttl: 9 });
      yield* client.send(text);
      const got = yield* client.expect('the TEXT', is('text'));
      expectEqual('TTL', got.ttl, 8);
      for (const field of ['sender', 'destination', 'id', 'text', 'checksum'] as const) {
        expectEqual(`the ${field}`, got[field], text[field]);
      }
    },
  ),
  check('forward/answer', 'An ACKNOWLEDGE is forwarded in the same way', function* (client) {
    yield* client.introduce(1);
    yield* client.send({ type: 'ack', ...client.header, destination: client.fakeNode, id: 5 });
    const got = yield* client.expect('the ACKNOWLEDGE', is('ack'));
    expectEqual('TTL', got.ttl, client.header.ttl - 1);
  }),
  check(
    'connection/junk',
    'Connections with no message, or with no JSON, leave the node serving',
    function* (client) {
      for (const junk of ['', 'GET / HTTP/1.1\r\n\r\n', '{"HEADER":', '[]'])
        yield* client.send(junk);
      yield* sleep(100);
      client.clear();
      yield* client.advertise();
      yield* client.table();
    },
  ),
];
