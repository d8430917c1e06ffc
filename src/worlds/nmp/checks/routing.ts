import { Mismatch, sleep, until, type Check } from '../../checking/check.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { expectAbout, expectEqual } from '../../engines/mesh/checks.js';
import { ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';
import { TestClient } from './client.js';

/** The spec names no time-out, so any up to this one passes. */
const MAX_TIMEOUT_MS = 15_000;

export const routingChecks: Check<Settings>[] = [
  {
    id: 'join/answers',
    rule: 'A user who sends ROUTING_INFORMATION is a neighbour, and is sent the node’s own',
    gate: 'answers',
    run: (context) => TestClient.join(context),
  },
  {
    id: 'connection/one-message',
    rule: 'A connection carries one compact JSON message, and is closed',
    *run(context) {
      const [connection] = (yield* TestClient.join(context)).connections;
      if (!connection || !(yield* until(() => !connection.isOpen, PATIENCE_MS)))
        throw new Mismatch('a close', 'none');
      const written = connection.unread.toString().trimEnd();
      if (/\s|}\{/.test(written)) throw new Mismatch('one object with no white space', written);
    },
  },
  {
    id: 'routing/interval',
    rule: 'ROUTING_INFORMATION comes every second',
    *run(context) {
      const client = yield* TestClient.join(context);
      yield* client.introduce(1);
      const startMs = context.host.clock.now();
      yield* client.introduce(1);
      expectAbout('two more tables', context.host.clock.now() - startMs, 2 * ROUTING.periodMs, 700);
    },
  },
  {
    id: 'routing/split-horizon',
    rule: 'A route is not sent back to its gateway',
    *run(context) {
      const client = yield* TestClient.join(context);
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
    *run(context) {
      const client = yield* TestClient.join(context);
      yield* client.introduce(17);
      const text = client.text('too far', { destination: client.fakeNode });
      yield* client.send(text);
      yield* client.expectAnswer(text, 'not reachable');
    },
  },
  {
    id: 'routing/timeout',
    rule: 'A neighbour that falls silent is removed',
    *run(context) {
      const { received } = yield* TestClient.join(context);
      const endMs = context.host.clock.now() + MAX_TIMEOUT_MS;
      while (yield* received.find(({ type }) => type === 'routing', 2.5 * ROUTING.periodMs)) {
        if (context.host.clock.now() > endMs)
          throw new Mismatch('an end to the tables', `more after ${MAX_TIMEOUT_MS} ms`);
      }
    },
  },
  {
    id: 'forward/text',
    rule: 'A TEXT for another user goes to its gateway unchanged, with its TTL one less',
    *run(context) {
      const client = yield* TestClient.join(context);
      yield* client.introduce(1);
      const text = client.text('passing through', { destination: client.fakeNode, ttl: 9 });
      yield* client.send(text);
      const got = yield* client.received.expect(
        'the TEXT',
        (packet) => packet.type === 'text' && packet,
      );
      expectEqual('TTL', got.ttl, 8);
      for (const field of ['sender', 'destination', 'id', 'text', 'checksum'] as const) {
        expectEqual(`the ${field}`, got[field], text[field]);
      }
    },
  },
  {
    id: 'forward/answer',
    rule: 'An ACKNOWLEDGE is forwarded in the same way',
    *run(context) {
      const client = yield* TestClient.join(context);
      yield* client.introduce(1);
      yield* client.send({ type: 'ack', ...client.header, destination: client.fakeNode, id: 5 });
      const got = yield* client.received.expect(
        'the ACKNOWLEDGE',
        (packet) => packet.type === 'ack' && packet,
      );
      expectEqual('TTL', got.ttl, client.header.ttl - 1);
    },
  },
  {
    id: 'connection/junk',
    rule: 'Connections with no message, or with no JSON, leave the node serving',
    *run(context) {
      const client = yield* TestClient.join(context);
      for (const junk of ['', 'GET / HTTP/1.1\r\n\r\n', '{"HEADER":', '[]'])
        yield* client.send(junk);
      yield* sleep(100);
      client.received.clear();
      yield* client.advertise();
      yield* client.table();
    },
  },
];
