import { Mismatch, sleep, until } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { expectAbout, expectEqual, is, type NodeCheck } from '../../engines/mesh/checks.js';
import { ROUTING } from '../rules.js';
import type { TestClient } from './client.js';

/** The spec names no time-out, so any up to this one passes. */
const MAX_TIMEOUT_MS = 15_000;

export const routingChecks: NodeCheck<TestClient>[] = [
  {
    id: 'join/answers',
    rule: 'A user who sends ROUTING_INFORMATION is a neighbour, and is sent the node’s own',
    gate: 'answers',
  },
  {
    id: 'connection/one-message',
    rule: 'A connection carries one compact JSON message, and is closed',
    *run({ connections: [connection] }) {
      if (!connection || !(yield* until(() => !connection.isOpen, PATIENCE_MS)))
        throw new Mismatch('a close', 'none');
      const written = connection.unread.toString().trimEnd();
      if (/\s|}\{/.test(written)) throw new Mismatch('one object with no white space', written);
    },
  },
  {
    id: 'routing/interval',
    rule: 'ROUTING_INFORMATION comes every second',
    *run(client) {
      yield* client.introduce(1);
      const startMs = client.nowMs;
      yield* client.introduce(1);
      expectAbout('two more tables', client.nowMs - startMs, 2 * ROUTING.periodMs, 700);
    },
  },
  {
    id: 'routing/split-horizon',
    rule: 'A route is not sent back to its gateway',
    *run(client) {
      yield* client.introduce(1);
      yield* client.advertise({ to: client.fakeNode, distance: 1 });
      const echo = (yield* client.table()).routes.find(
        ({ to, distance }) => to === client.fakeNode && distance < 16,
      );
      if (echo) throw new Mismatch(`no route to ${echo.to}`, `one of ${echo.distance} hops`);
    },
  },
  {
    id: 'routing/too-far',
    rule: 'A hop count above 16 means unreachable',
    *run(client) {
      yield* client.introduce(17);
      const text = client.text('too far', { destination: client.fakeNode });
      yield* client.send(text);
      yield* client.expectAnswer(text, 'not reachable');
    },
  },
  {
    id: 'routing/timeout',
    rule: 'A neighbour that falls silent is removed',
    *run(client) {
      const endMs = client.nowMs + MAX_TIMEOUT_MS;
      while (yield* client.find(is('routing'), 2.5 * ROUTING.periodMs)) {
        if (client.nowMs > endMs)
          throw new Mismatch('an end to the tables', `more after ${MAX_TIMEOUT_MS} ms`);
      }
    },
  },
  {
    id: 'forward/text',
    rule: 'A TEXT for another user goes to its gateway unchanged, with its TTL one less',
    *run(client) {
      yield* client.introduce(1);
      const text = client.text('passing through', { destination: client.fakeNode, ttl: 9 });
      yield* client.send(text);
      const got = yield* client.expect('the TEXT', is('text'));
      expectEqual('TTL', got.ttl, 8);
      for (const field of ['sender', 'destination', 'id', 'text', 'checksum'] as const) {
        expectEqual(`the ${field}`, got[field], text[field]);
      }
    },
  },
  {
    id: 'forward/answer',
    rule: 'An ACKNOWLEDGE is forwarded in the same way',
    *run(client) {
      yield* client.introduce(1);
      yield* client.send({ type: 'ack', ...client.header, destination: client.fakeNode, id: 5 });
      const got = yield* client.expect('the ACKNOWLEDGE', is('ack'));
      expectEqual('TTL', got.ttl, client.header.ttl - 1);
    },
  },
  {
    id: 'connection/junk',
    rule: 'Connections with no message, or with no JSON, leave the node serving',
    *run(client) {
      for (const junk of ['', 'GET / HTTP/1.1\r\n\r\n', '{"HEADER":', '[]'])
        yield* client.send(junk);
      yield* sleep(100);
      client.clear();
      yield* client.advertise();
      yield* client.table();
    },
  },
];
