import { Mismatch, sleep, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { expectAbout, expectEqual } from '../../engines/mesh/checks.js';
import { decodeTable, encodeTable } from '../codec/index.js';
import { ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';
import { TestClient } from './client.js';

const { heartbeatMs, deadMs, periodMs } = ROUTING;

/** A client whose fake node the node has a route to. The table takes two fragments. */
function* withFakeNode(context: CheckContext<Settings>): Script<TestClient> {
  const client = yield* TestClient.authenticate(context);
  const self = Array.from({ length: 20 }, () => ({ to: client.own.id, distance: 0 }));
  yield* client.transfer('routing', encodeTable([...self, { to: client.fakeNode, distance: 1 }]));
  return client;
}

/** Sends a packet to the fake node, and returns its hop count if the node passes it back to us. */
function* echo(client: TestClient, hops: number): Script<number | undefined> {
  const { fakeNode: destination, received } = client;
  client.send({
    type: 'data',
    kind: 'text',
    sequence: 0,
    last: true,
    payload: Buffer.alloc(32),
    destination,
    hops,
  });
  return (yield* received.find((packet) => packet.destination === destination && packet, 1000))
    ?.hops;
}

function* expectNoRoute(client: TestClient, hops = 9): Script {
  const got = yield* echo(client, hops);
  if (got !== undefined)
    throw new Mismatch('the packet to be dropped', `it back with hop count ${got}`);
}

function* expectRoute(client: TestClient, hops = 9): Script {
  expectEqual<number | string>(
    'the packet back with hop count',
    (yield* echo(client, hops)) ?? 'nothing',
    hops - 1,
  );
}

export const routingChecks: Check<Settings>[] = [
  {
    id: 'authentication/answers',
    rule: 'Initiate authentication gets ACK0, and then Authentication succeeded',
    gate: 'answers',
    run: (context) => TestClient.authenticate(context),
  },
  {
    id: 'keep-alive/sent',
    rule: 'A neighbour gets a KeepAlive every 5 s, with a hop count of 1',
    *run(context) {
      const { received } = yield* TestClient.authenticate(context);
      const next = () =>
        received.expect(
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
      const client = yield* TestClient.authenticate(context);
      client.beat();
      yield* client.received.expectNo('ACK', ({ type }) => type === 'ack');
    },
  },
  {
    id: 'keep-alive/timeout',
    rule: 'A neighbour and its routes last for 18 s without a KeepAlive',
    *run(context) {
      const client = yield* withFakeNode(context);
      yield* sleep(deadMs - 3000);
      yield* expectRoute(client);
      yield* sleep(3000 + heartbeatMs);
      yield* expectNoRoute(client);
    },
  },
  {
    id: 'routing/update',
    rule: 'Within 30 s a neighbour gets the table, announced, with the node itself at cost 0',
    *run(context) {
      const client = yield* TestClient.authenticate(context);
      client.beat();
      yield* client.received.expect(
        'a Routing update initialization',
        ({ type }) => type === 'routingInit',
        periodMs + 2000,
      );
      const table = decodeTable((yield* client.receive('routing')) ?? Buffer.alloc(0));
      if (!table?.some(({ to, distance }) => to === client.node && distance === 0)) {
        throw new Mismatch(
          `five-byte entries, with ${client.node} at cost 0`,
          JSON.stringify(table ?? 'odd bytes'),
        );
      }
    },
  },
  {
    id: 'routing/withdrawn',
    rule: 'A route that is missing from an update is removed',
    *run(context) {
      const client = yield* withFakeNode(context);
      yield* expectRoute(client);
      yield* client.transfer('routing', encodeTable([{ to: client.own.id, distance: 0 }]));
      yield* expectNoRoute(client);
    },
  },
  {
    id: 'forward/hop-count',
    rule: 'A packet for another node is passed on with one hop less, down to 0, and not acknowledged',
    *run(context) {
      const client = yield* withFakeNode(context);
      yield* expectRoute(client, 1);
      yield* expectNoRoute(client, 0);
      yield* client.received.expectNo('ACK from a relay', ({ type }) => type === 'ack', 0);
    },
  },
  {
    id: 'rst/leaves',
    rule: 'RST is acknowledged, and ends the routes through its sender',
    *run(context) {
      const client = yield* withFakeNode(context);
      yield* client.deliver({ type: 'rst', sequence: 0 });
      yield* expectNoRoute(client);
    },
  },
];
