import { Mismatch, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { openTestPort, ReceivedPackets, type TestPort } from '../../engines/mesh/checks.js';
import {
  bodiesOf,
  decode,
  describe,
  encode,
  type Body,
  type Header,
  type Kind,
  type Message,
  type Packet,
} from '../codec/index.js';
import { makeCertificate, type Certificate } from '../codec/openpgp/certificate.js';
import { ANYBODY, HOPS, ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';

/** A scripted neighbour of the node under test. It acknowledges all that is meant for it. */
export class TestClient {
  readonly received = new ReceivedPackets<Packet>(describe);
  readonly own: Certificate;
  /** A made-up node behind this one. */
  readonly fakeNode: string;
  /** The id of the node under test, once it has answered. */
  node = ANYBODY;

  private constructor(
    readonly context: CheckContext<Settings>,
    private readonly port: TestPort<Message>,
  ) {
    context.host.subscribe(port.received$, ({ message }) => this.hear(message));
    this.own = context.settings.key ?? makeCertificate(context.host.secrets.bytes(64), this.nowS);
    this.fakeNode = context.host.secrets.bytes(4).toString('hex').toUpperCase();
  }

  static *authenticate(context: CheckContext<Settings>): Script<TestClient> {
    const client = new TestClient(context, yield* openTestPort(context, decode));
    yield* client.deliver({ type: 'initiate', sequence: 0 });
    // The node may first have to give up on an earlier client with the same key.
    const success = yield* client.received.expect(
      'Authentication succeeded',
      (packet) => packet.type === 'success' && packet,
      12_000,
    );
    client.node = success.source;
    return client;
  }

  get nowS(): number {
    return Math.floor(this.context.host.unixMs() / 1000);
  }

  /** `damage` changes the bytes before they leave. */
  send(part: Body & Partial<Header>, damage = (bytes: Buffer): Buffer => bytes): void {
    const bytes = damage(
      encode({ source: this.own.id, destination: this.node, hops: HOPS, ...part }),
    );
    this.port.send({ type: 'raw', bytes }, this.context.server);
  }

  /** Keeps itself alive from now on. */
  beat(): void {
    this.send({ type: 'keepAlive', sequence: 0, hops: 1 });
    this.context.host.clock.after(ROUTING.heartbeatMs, () => this.beat());
  }

  /** Sends one packet, and says whether its ACK came. */
  *offer(body: Body): Script<boolean> {
    this.send(body);
    return Boolean(
      yield* this.received.find(
        (packet) => packet.type === 'ack' && packet.sequence === body.sequence,
      ),
    );
  }

  *deliver(body: Body): Script {
    if (!(yield* this.offer(body)))
      throw new Mismatch(`ACK${body.sequence}`, `none in ${PATIENCE_MS} ms`);
  }

  *transfer(kind: Kind, payload: Buffer): Script {
    for (const body of bodiesOf(kind, payload)) yield* this.deliver(body);
  }

  /** The next whole payload of a kind, if one starts in time. */
  *receive(kind: Kind, timeoutMs?: number): Script<Buffer | undefined> {
    const parts: Buffer[] = [];
    for (;;) {
      const fragment = yield* this.received.find(
        (packet) => packet.type === 'data' && packet.kind === kind && packet,
        timeoutMs,
      );
      if (!fragment) return undefined;
      if (fragment.sequence !== parts.length % 2)
        throw new Mismatch('sequence bits that alternate from 0', describe(fragment));
      parts.push(fragment.payload);
      if (fragment.last) return Buffer.concat(parts);
    }
  }

  private hear(message: Message): void {
    this.received.add(message);
    if (message.type === 'junk' || message.type === 'ack' || message.type === 'keepAlive') return;
    if (message.destination === this.own.id)
      this.send({ type: 'ack', sequence: message.sequence, destination: message.source });
  }
}
