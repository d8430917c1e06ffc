import { Mismatch, sleep, until, type Check } from '../../checking/check.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { expectAbout, expectEqual } from '../../engines/mesh/hearing.js';
import { ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';
import { Visitor } from './visitor.js';

/** The spec names no time-out, so any up to this one passes. */
const MAX_TIMEOUT_MS = 15_000;

export const routingChecks: Check<Settings>[] = [
  {
    id: 'join/answers',
    rule: 'A user who sends ROUTING_INFORMATION is a neighbour, and is sent the node’s own',
    gate: 'answers',
    run: (context) => Visitor.join(context),
  },
  {
    id: 'connection/one-message',
    rule: 'A connection carries one compact JSON message, and is closed',
    *run(context) {
      const [talk] = (yield* Visitor.join(context)).callers;
      if (!talk || !(yield* until(() => !talk.isOpen, PATIENCE_MS)))
        throw new Mismatch('a close', 'none');
      const written = talk.unread.toString().trimEnd();
      if (/\s|}\{/.test(written)) throw new Mismatch('one object with no white space', written);
    },
  },
  {
    id: 'routing/interval',
    rule: 'ROUTING_INFORMATION comes every second',
    *run(context) {
      const visitor = yield* Visitor.join(context);
      yield* visitor.introduce(1);
      const startMs = context.host.clock.now();
      yield* visitor.introduce(1);
      expectAbout('two more tables', context.host.clock.now() - startMs, 2 * ROUTING.periodMs, 700);
    },
  },
  {
    id: 'routing/split-horizon',
    rule: 'A route is not sent back to its gateway',
    *run(context) {
      const visitor = yield* Visitor.join(context);
      yield* visitor.introduce(1);
      yield* visitor.advertise({ to: visitor.phantom, distance: 1 });
      const echo = (yield* visitor.table()).routes.find(
        ({ to, distance }) => to === visitor.phantom && distance < 16,
      );
      if (echo) throw new Mismatch(`no route to ${echo.to}`, `one of ${echo.distance} hops`);
    },
  },
  {
    id: 'routing/too-far',
    rule: 'A hop count above 16 means unreachable',
    *run(context) {
      const visitor = yield* Visitor.join(context);
      yield* visitor.introduce(17);
      const text = visitor.text('too far', { destination: visitor.phantom });
      yield* visitor.send(text);
      yield* visitor.expectAnswer(text, 'not reachable');
    },
  },
  {
    id: 'routing/timeout',
    rule: 'A neighbour that falls silent is removed',
    *run(context) {
      const { hearing } = yield* Visitor.join(context);
      const endMs = context.host.clock.now() + MAX_TIMEOUT_MS;
      while (yield* hearing.find(({ type }) => type === 'routing', 2.5 * ROUTING.periodMs)) {
        if (context.host.clock.now() > endMs)
          throw new Mismatch('an end to the tables', `more after ${MAX_TIMEOUT_MS} ms`);
      }
    },
  },
  {
    id: 'forward/text',
    rule: 'A TEXT for another user goes to its gateway unchanged, with its TTL one less',
    *run(context) {
      const visitor = yield* Visitor.join(context);
      yield* visitor.introduce(1);
      const text = visitor.text('passing through', { destination: visitor.phantom, ttl: 9 });
      yield* visitor.send(text);
      const got = yield* visitor.hearing.expect(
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
      const visitor = yield* Visitor.join(context);
      yield* visitor.introduce(1);
      yield* visitor.send({ type: 'ack', ...visitor.header, destination: visitor.phantom, id: 5 });
      const got = yield* visitor.hearing.expect(
        'the ACKNOWLEDGE',
        (packet) => packet.type === 'ack' && packet,
      );
      expectEqual('TTL', got.ttl, visitor.header.ttl - 1);
    },
  },
  {
    id: 'connection/junk',
    rule: 'Connections with no message, or with no JSON, leave the node serving',
    *run(context) {
      const visitor = yield* Visitor.join(context);
      for (const junk of ['', 'GET / HTTP/1.1\r\n\r\n', '{"HEADER":', '[]'])
        yield* visitor.send(junk);
      yield* sleep(100);
      visitor.hearing.clear();
      yield* visitor.advertise();
      yield* visitor.table();
    },
  },
];
