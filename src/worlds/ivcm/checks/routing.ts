import { Mismatch, sleep, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { expectAbout, expectEqual } from '../../engines/mesh/hearing.js';
import { decodeTable, encodeTable } from '../codec.js';
import { ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';
import { Visitor } from './visitor.js';

const { heartbeatMs, deadMs, periodMs } = ROUTING;

/** A visitor whose phantom the node has a route to. The table takes two fragments. */
function* withPhantom(context: CheckContext<Settings>): Script<Visitor> {
  const visitor = yield* Visitor.authenticate(context);
  const self = Array.from({ length: 20 }, () => ({ to: visitor.own.id, distance: 0 }));
  yield* visitor.transfer('routing', encodeTable([...self, { to: visitor.phantom, distance: 1 }]));
  return visitor;
}

/** Sends a packet to the phantom, and returns its hop count if the node passes it back to us. */
function* echo(visitor: Visitor, hops: number): Script<number | undefined> {
  const { phantom: destination, hearing } = visitor;
  visitor.send({
    type: 'data',
    kind: 'text',
    sequence: 0,
    last: true,
    payload: Buffer.alloc(32),
    destination,
    hops,
  });
  return (yield* hearing.find((packet) => packet.destination === destination && packet, 1000))
    ?.hops;
}

function* expectNoRoute(visitor: Visitor, hops = 9): Script {
  const got = yield* echo(visitor, hops);
  if (got !== undefined)
    throw new Mismatch('the packet to be dropped', `it back with hop count ${got}`);
}

function* expectRoute(visitor: Visitor, hops = 9): Script {
  expectEqual<number | string>(
    'the packet back with hop count',
    (yield* echo(visitor, hops)) ?? 'nothing',
    hops - 1,
  );
}

export const routingChecks: Check<Settings>[] = [
  {
    id: 'authentication/answers',
    rule: 'Initiate authentication gets ACK0, and then Authentication succeeded',
    gate: 'answers',
    run: (context) => Visitor.authenticate(context),
  },
  {
    id: 'keep-alive/sent',
    rule: 'A neighbour gets a KeepAlive every 5 s, with a hop count of 1',
    *run(context) {
      const { hearing } = yield* Visitor.authenticate(context);
      const next = () =>
        hearing.expect(
          'a KeepAlive',
          (packet) => packet.type === 'keepAlive' && packet,
          2 * heartbeatMs,
        );
      expectEqual('hop count', (yield* next()).hops, 1);
      yield* next();
      const startMs = context.host.clock.now();
      yield* next();
      expectAbout('the next KeepAlive', context.host.clock.now() - startMs, heartbeatMs, 1000);
    },
  },
  {
    id: 'keep-alive/unanswered',
    rule: 'A KeepAlive is not acknowledged',
    *run(context) {
      const visitor = yield* Visitor.authenticate(context);
      visitor.beat();
      yield* visitor.hearing.expectNo('ACK', ({ type }) => type === 'ack');
    },
  },
  {
    id: 'keep-alive/timeout',
    rule: 'A neighbour and its routes last for 18 s without a KeepAlive',
    *run(context) {
      const visitor = yield* withPhantom(context);
      yield* sleep(deadMs - 3000);
      yield* expectRoute(visitor);
      yield* sleep(3000 + heartbeatMs);
      yield* expectNoRoute(visitor);
    },
  },
  {
    id: 'routing/update',
    rule: 'Within 30 s a neighbour gets the table, announced, with the node itself at cost 0',
    *run(context) {
      const visitor = yield* Visitor.authenticate(context);
      visitor.beat();
      yield* visitor.hearing.expect(
        'a Routing update initialization',
        ({ type }) => type === 'routingInit',
        periodMs + 2000,
      );
      const table = decodeTable((yield* visitor.receive('routing')) ?? Buffer.alloc(0));
      if (!table?.some(({ to, distance }) => to === visitor.node && distance === 0)) {
        throw new Mismatch(
          `five-byte entries, with ${visitor.node} at cost 0`,
          JSON.stringify(table ?? 'odd bytes'),
        );
      }
    },
  },
  {
    id: 'routing/withdrawn',
    rule: 'A route that is missing from an update is removed',
    *run(context) {
      const visitor = yield* withPhantom(context);
      yield* expectRoute(visitor);
      yield* visitor.transfer('routing', encodeTable([{ to: visitor.own.id, distance: 0 }]));
      yield* expectNoRoute(visitor);
    },
  },
  {
    id: 'forward/hop-count',
    rule: 'A packet for another node is passed on with one hop less, down to 0, and not acknowledged',
    *run(context) {
      const visitor = yield* withPhantom(context);
      yield* expectRoute(visitor, 1);
      yield* expectNoRoute(visitor, 0);
      yield* visitor.hearing.expectNo('ACK from a relay', ({ type }) => type === 'ack', 0);
    },
  },
  {
    id: 'rst/leaves',
    rule: 'RST is acknowledged, and ends the routes through its sender',
    *run(context) {
      const visitor = yield* withPhantom(context);
      yield* visitor.deliver({ type: 'rst', sequence: 0 });
      yield* expectNoRoute(visitor);
    },
  },
];
