import { formatAddress } from '../../../actors/network.js';
import { Skip, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { openTestPort, ReceivedPackets, type TestPort } from '../../engines/mesh/checks.js';
import { isIpv4 } from '../../engines/mesh/codec.js';
import {
  decode,
  describe,
  encode,
  packetOf,
  type Message,
  type Packet,
  type Part,
} from '../codec.js';
import { ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';

/** A scripted neighbour of the node under test. */
export class TestClient {
  readonly received = new ReceivedPackets<Packet>(describe);

  private constructor(
    private readonly context: CheckContext<Settings>,
    private readonly port: TestPort<Message>,
    readonly id: string,
  ) {
    context.host.subscribe(port.received$, ({ message }) => this.received.add(message));
  }

  /** Says HELLO, and waits for the routing update that this triggers. */
  static *join(context: CheckContext<Settings>): Script<TestClient> {
    const ip = context.settings.address ?? context.local.host;
    if (!isIpv4(ip)) throw new Skip('name this machine’s IPv4 address with --set address=…');
    const port = yield* openTestPort(context, decode);
    const client = new TestClient(context, port, `${ip}:${port.address.port}`);
    client.send({ type: 'hello' });
    yield* client.received.expect('a ROUTING_UPDATE', ({ type }) => type === 'routingUpdate');
    return client;
  }

  /** `damage` changes the bytes before they leave. */
  send(part: Part, damage = (bytes: Buffer): Buffer => bytes): void {
    const bytes = damage(encode(packetOf(this.id, formatAddress(this.context.server), part)));
    this.port.send({ type: 'raw', bytes }, this.context.server);
  }

  /** Keeps itself alive from now on. */
  beat(): void {
    this.send({ type: 'heartbeat' });
    this.context.host.clock.after(ROUTING.heartbeatMs, () => this.beat());
  }

  *expectAck(sequence: number, timeoutMs?: number): Script {
    const fits = (packet: Packet): boolean => packet.type === 'ack' && packet.sequence === sequence;
    yield* this.received.expect(`an ACK for ${sequence}`, fits, timeoutMs);
  }

  /** Waits for an update that gives this distance. A node that is left out is at infinity. */
  *expectDistance(to: string, wanted: number, timeoutMs?: number): Script {
    const fits = (packet: Packet): boolean =>
      packet.type === 'routingUpdate' &&
      (packet.adverts.find((each) => each.to === to)?.distance ?? ROUTING.infinity) === wanted;
    yield* this.received.expect(`a ROUTING_UPDATE with ${to} at ${wanted}`, fits, timeoutMs);
    this.received.clear();
  }

  /** A made-up node behind this client, at an address that is set aside for examples. */
  fakeNode(): string {
    const { random } = this.context;
    return `192.0.2.${random.int(1, 254)}:${random.int(1024, 65_535)}`;
  }
}

/** Two neighbours, of which the first has been told of the second. */
export function* pair(context: CheckContext<Settings>): Script<[TestClient, TestClient]> {
  const first = yield* TestClient.join(context);
  const second = yield* TestClient.join(context);
  yield* first.expectDistance(second.id, 1);
  return [first, second];
}
