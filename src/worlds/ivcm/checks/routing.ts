import { insist, sleep, type Script } from '../../checking/script.js';
import { expectAbout, expectEqual, is } from '../../engines/mesh/checks.js';
import { decodeTable, encodeTable } from '../codec/index.js';
import { ROUTING } from '../rules.js';
import { check, type TestClient } from './client.js';

const { heartbeatMs, deadMs, periodMs } = ROUTING;

/** Gives the node a route to the fake node. The table takes two fragments. */
function* introduce(client: TestClient): Script {
  const self = Array.from({ length: 20 }, () => ({ to: client.own.id, distance: 0 }));
  yield* client.transfer('routing', encodeTable([...self, { to: client.fakeNode, distance: 1 }]));
}

/** Sends a packet to the fake node, and returns its hop count if the node passes it back to us. */
function* echo(client: TestClient, hops: number): Script<number | undefined> {
  const destination = client.fakeNode;
  const payload = Buffer.alloc(32);
  client.send({ type: 'data', kind: 'text', sequence: 0, last: true, payload, destination, hops });
  const back = yield* client.find((packet) => packet.destination === destination && packet, 1000);
  return back?.hops;
}

function* expectNoRoute(client: TestClient, hops = 9): Script {
  const got = yield* echo(client, hops);
  insist(got === undefined, 'the packet to be dropped', `it back with hop count ${got}`);
}

function* expectRoute(client: TestClient, hops = 9): Script {
  expectEqual('the packet back with hop count', (yield* echo(client, hops)) ?? 'nothing', hops - 1);
}

export const routingChecks = [
  {
    ...check(
      'authentication/answers',
      'Initiate authentication gets ACK0, and then Authentication succeeded',
    ),
    gate: 'answers' as const,
  },
  check(
    'keep-alive/sent',
    'A neighbour gets a KeepAlive every 5 s, with a hop count of 1',
    function* (client) {
      const next = () => client.expect('a KeepAlive', is('keepAlive'), 2 * heartbeatMs);
      expectEqual('hop count', (yield* next()).hops, 1);
      yield* next();
      const startMs = client.nowMs;
      yield* next();
      expectAbout('the next KeepAlive', client.nowMs - startMs, heartbeatMs, 1000);
    },
  ),
  check('keep-alive/unanswered', 'A KeepAlive is not acknowledged', function* (client) {
    client.beat();
    yield* client.expectNo('ACK', is('ack'));
  }),
  check(
    'keep-alive/timeout',
    'A neighbour and its routes last for 18 s without a KeepAlive',
    function* (client) {
      yield* introduce(client);
      yield* sleep(deadMs - 3000);
      yield* expectRoute(client);
      yield* sleep(3000 + heartbeatMs);
      yield* expectNoRoute(client);
    },
  ),
  check(
    'routing/update',
    'Within 30 s a neighbour gets the table, announced, with the node itself at cost 0',
    function* (client) {
      client.beat();
      yield* client.expect('a Routing update initialization', is('routingInit'), periodMs + 2000);
      const table = decodeTable((yield* client.receive('routing')) ?? Buffer.alloc(0));
      const hasItself = table?.some(({ to, distance }) => to === client.node && distance === 0);
      const expected = `five-byte entries, with ${client.node} at cost 0`;
      insist(hasItself, expected, JSON.stringify(table ?? 'odd bytes'));
    },
  ),
  check(
    'routing/withdrawn',
    'A route that is missing from an update is removed',
    function* (client) {
      yield* introduce(client);
      yield* expectRoute(client);
      yield* client.transfer('routing', encodeTable([{ to: client.own.id, distance: 0 }]));
      yield* expectNoRoute(client);
    },
  ),
  check(
    'forward/hop-count',
    'A packet for another node is passed on with one hop less, down to 0, and not acknowledged',
    function* (client) {
      yield* introduce(client);
      yield* expectRoute(client, 1);
      yield* expectNoRoute(client, 0);
      yield* client.expectNo('ACK from a relay', is('ack'), 0);
    },
  ),
  check(
    'rst/leaves',
    'RST is acknowledged, and ends the routes through its sender',
    function* (client) {
      yield* introduce(client);
      yield* client.deliver({ type: 'rst', sequence: 0 });
      yield* expectNoRoute(client);
    },
  ),
];
