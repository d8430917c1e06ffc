import type { CheckContext } from '../../checking/check.js';
import { checksWith, insist, Mismatch, type Script } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { DatagramClient, is, type Damage } from '../../engines/mesh/checks.js';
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
import { makeCertificate } from '../codec/openpgp/certificate.js';
import { ANYBODY, HOPS, ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';

/** It acknowledges all that is meant for it. */
export class TestClient extends DatagramClient<Settings, Packet> {
  protected readonly describe = describe;
  readonly own =
    this.context.settings.key ?? makeCertificate(this.context.host.secrets.bytes(64), this.nowS);
  /** A made-up node behind this one. */
  readonly fakeNode = this.context.host.secrets.bytes(4).toString('hex').toUpperCase();
  /** The id of the node under test, once it has answered. */
  node = ANYBODY;

  get nowS(): number {
    return Math.floor(this.context.host.unixMs() / 1000);
  }

  send(part: Body & Partial<Header>, damage?: Damage): void {
    const header = { source: this.own.id, destination: this.node, hops: HOPS };
    this.transmit(encode({ ...header, ...part }), damage);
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
      yield* this.find((packet) => packet.type === 'ack' && packet.sequence === body.sequence),
    );
  }

  *deliver(body: Body): Script {
    insist(yield* this.offer(body), `ACK${body.sequence}`, `none in ${PATIENCE_MS} ms`);
  }

  *transfer(kind: Kind, payload: Buffer): Script {
    for (const body of bodiesOf(kind, payload)) yield* this.deliver(body);
  }

  /** The next whole payload of a kind, if one starts in time. */
  *receive(kind: Kind): Script<Buffer | undefined> {
    const parts: Buffer[] = [];
    for (;;) {
      const fragment = yield* this.find(
        (packet) => packet.type === 'data' && packet.kind === kind && packet,
      );
      if (!fragment) return undefined;
      if (fragment.sequence !== parts.length % 2)
        throw new Mismatch('sequence bits that alternate from 0', describe(fragment));
      parts.push(fragment.payload);
      if (fragment.last) return Buffer.concat(parts);
    }
  }

  override add(message: Message): void {
    super.add(message);
    if (message.type === 'junk' || message.type === 'ack' || message.type === 'keepAlive') return;
    if (message.destination === this.own.id)
      this.send({ type: 'ack', sequence: message.sequence, destination: message.source });
  }
}

export function* join(context: CheckContext<Settings>): Script<TestClient> {
  const client = new TestClient(context);
  yield* client.bind(decode);
  yield* client.deliver({ type: 'initiate', sequence: 0 });
  // The node may first have to give up on an earlier client with the same key.
  const success = yield* client.expect('Authentication succeeded', is('success'), 12_000);
  client.node = success.source;
  return client;
}

// With the `key` setting all checks are the same node, so they take turns.
export const check = checksWith(join, { alone: true, timeoutMs: 60_000 });
