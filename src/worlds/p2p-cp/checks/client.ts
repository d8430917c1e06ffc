import { formatAddress } from '../../../actors/network.js';
import type { CheckContext } from '../../checking/check.js';
import { checksWith, type Script } from '../../checking/script.js';
import { DatagramClient, ipOf, is, type Damage } from '../../engines/mesh/checks.js';
import { decode, describe, encode, packetOf, type Packet, type Part } from '../codec.js';
import { ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';

export class TestClient extends DatagramClient<Settings, Packet> {
  protected readonly describe = describe;
  id = '';
  /** A node remembers the numbers of each source, and an earlier dialogue may have had this port. */
  readonly sequence = 7 + 2 * (Math.floor(this.nowMs) % 2 ** 30);

  send(part: Part, damage?: Damage): void {
    this.transmit(encode(packetOf(this.id, formatAddress(this.context.server), part)), damage);
  }

  /** Keeps itself alive from now on. */
  beat(): void {
    this.send({ type: 'heartbeat' });
    this.context.host.clock.after(ROUTING.heartbeatMs, () => this.beat());
  }

  *expectAck(sequence: number): Script {
    const fits = (packet: Packet): boolean => packet.type === 'ack' && packet.sequence === sequence;
    yield* this.expect(`an ACK for ${sequence}`, fits);
  }

  /** Waits for an update that gives this distance. A node that is left out is at infinity. */
  *expectDistance(to: string, wanted: number, timeoutMs?: number): Script {
    const fits = (packet: Packet): boolean =>
      packet.type === 'routingUpdate' &&
      (packet.adverts.find((each) => each.to === to)?.distance ?? ROUTING.infinity) === wanted;
    yield* this.expect(`a ROUTING_UPDATE with ${to} at ${wanted}`, fits, timeoutMs);
    this.clear();
  }

  /** One more neighbour of the node, once this one has been told of it. */
  *other(): Script<TestClient> {
    const other = yield* join(this.context);
    yield* this.expectDistance(other.id, 1);
    return other;
  }

  /** A made-up node behind this client, at an address that is set aside for examples. */
  fakeNode(): string {
    const { random } = this.context;
    return `192.0.2.${random.int(1, 254)}:${random.int(1024, 65_535)}`;
  }
}

/** Says HELLO, and waits for the routing update that this triggers. */
export function* join(context: CheckContext<Settings>): Script<TestClient> {
  const client = new TestClient(context);
  client.id = `${ipOf(context)}:${yield* client.bind(decode)}`;
  client.send({ type: 'hello' });
  yield* client.expect('a ROUTING_UPDATE', is('routingUpdate'));
  return client;
}

export const check = checksWith(join);
