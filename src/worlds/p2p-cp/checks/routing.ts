import { expectAbout, expectEqual, is } from '../../engines/mesh/checks.js';
import { ROUTING } from '../rules.js';
import { check } from './client.js';

const { infinity, heartbeatMs, deadMs } = ROUTING;
const data = Buffer.from('passing through');

export const routingChecks = [
  { ...check('hello/answers', 'HELLO triggers a ROUTING_UPDATE'), gate: 'answers' as const },
  check('hello/announced', 'Other neighbours learn of a new one, at distance 1', (client) =>
    client.other(),
  ),
  check('goodbye/withdrawn', 'GOODBYE withdraws the route at once', function* (watcher) {
    const leaver = yield* watcher.other();
    leaver.send({ type: 'goodbye' });
    yield* watcher.expectDistance(leaver.id, infinity);
  }),
  check('heartbeat/interval', 'A neighbour gets a HEART_BEAT every 3 s', function* (client) {
    const next = () => client.expect('a HEART_BEAT', is('heartbeat'), deadMs);
    client.beat();
    // The first may be a greeting, out of step with the rest.
    yield* next();
    yield* next();
    const startMs = client.nowMs;
    yield* next();
    expectAbout('the next HEART_BEAT', client.nowMs - startMs, heartbeatMs, 1000);
  }),
  check('heartbeat/dead', 'A neighbour that is silent for 7 s is dead', function* (watcher) {
    const silent = yield* watcher.other();
    const startMs = watcher.nowMs;
    silent.send({ type: 'heartbeat' });
    watcher.beat();
    yield* watcher.expectDistance(silent.id, infinity, deadMs + 2 * heartbeatMs);
    // A node may look for the dead only with each of its own heartbeats.
    expectAbout('the withdrawal', watcher.nowMs - startMs, deadMs + 1500, 2200);
  }),
  check(
    'routing/follows-next-hop',
    'A route is one hop longer than advertised, and follows its next hop up and to infinity',
    function* (watcher) {
      const hop = yield* watcher.other();
      const to = hop.fakeNode();
      for (const distance of [3, 7, infinity]) {
        hop.send({ type: 'routingUpdate', adverts: [{ to, distance }] });
        yield* watcher.expectDistance(to, Math.min(distance + 1, infinity));
      }
    },
  ),
  check(
    'routing/shortest-wins',
    'A shorter route replaces a longer one, and a longer one is ignored',
    function* (far) {
      const near = yield* far.other();
      const to = near.fakeNode();
      far.send({ type: 'routingUpdate', adverts: [{ to, distance: 5 }] });
      yield* near.expectDistance(to, 6);
      near.send({ type: 'routingUpdate', adverts: [{ to, distance: 2 }] });
      yield* far.expectDistance(to, 3);
      far.send({ type: 'routingUpdate', adverts: [{ to, distance: 4 }] });
      far.send({ type: 'msg', sequence: 1, destination: to, data });
      yield* near.expect('the MSG on the shorter route', is('msg'));
    },
  ),
  check(
    'routing/horizon',
    'A route goes back to its next hop as infinity, or not at all',
    function* (watcher) {
      const hop = yield* watcher.other();
      const to = hop.fakeNode();
      hop.send({ type: 'routingUpdate', adverts: [{ to, distance: 1 }] });
      yield* watcher.expectDistance(to, 2);
      yield* hop.expectNo(
        'route to what lies behind us',
        (packet) =>
          packet.type === 'routingUpdate' &&
          packet.adverts.some((each) => each.to === to && each.distance < infinity),
      );
    },
  ),
  check(
    'forward/ttl',
    'A packet for another node is passed on with its TTL one less, and not acknowledged',
    function* (from) {
      const to = yield* from.other();
      from.send({ type: 'msg', sequence: 1, destination: to.id, ttl: 9, data });
      const got = yield* to.expect('the MSG', is('msg'));
      expectEqual('TTL', got.ttl, 8);
      expectEqual('the source', got.source, from.id);
      expectEqual('the text', got.data.toString(), data.toString());
      yield* from.expectNo('ACK from a relay', is('ack'));
    },
  ),
  check('forward/expired', 'A packet whose TTL has run out is dropped', function* (from) {
    const to = yield* from.other();
    from.send({ type: 'msg', sequence: 1, destination: to.id, ttl: 0, data });
    yield* to.expectNo('MSG', is('msg'));
  }),
];
