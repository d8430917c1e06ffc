import { bind, type Port } from '../../../actors/sockets.js';
import { Mismatch, until, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { Hearing } from '../../engines/mesh/hearing.js';
import {
  bodiesOf,
  decode,
  encode,
  type Body,
  type Header,
  type Kind,
  type Message,
  type Packet,
} from '../codec.js';
import { describe } from '../dialect.js';
import { makeCertificate, type Certificate } from '../openpgp/certificate.js';
import { ANYBODY, HOPS, ROUTING } from '../rules.js';
import type { Settings } from '../settings.js';

type Raw = { readonly type: 'raw'; readonly bytes: Buffer };

/** A scripted neighbour of the node under test. It acknowledges all that is meant for it. */
export class Visitor {
  readonly hearing = new Hearing<Packet>(describe);
  readonly own: Certificate;
  /** A made-up node behind this one. */
  readonly phantom: string;
  /** The id of the node under test, once it has answered. */
  node = ANYBODY;
  private port: Port<Raw> | undefined;

  private constructor(readonly context: CheckContext<Settings>) {
    this.own = context.settings.key ?? makeCertificate(context.host.secrets.bytes(64), this.nowS);
    this.phantom = context.host.secrets.bytes(4).toString('hex').toUpperCase();
  }

  static *authenticate(context: CheckContext<Settings>): Script<Visitor> {
    const visitor = new Visitor(context);
    const codec = { decode, encode: ({ bytes }: Raw) => bytes };
    bind<Message, Raw>(context.host, { ...context.local, port: 0 }, codec, (port) => {
      visitor.port = port;
      return (message) => visitor.hear(message);
    });
    if (!(yield* until(() => visitor.port !== undefined, PATIENCE_MS)))
      throw new Mismatch('a free port', 'none');
    yield* visitor.deliver({ type: 'initiate', sequence: 0 });
    // The node may first have to give up on an earlier visitor with the same key.
    const success = yield* visitor.hearing.expect(
      'Authentication succeeded',
      (packet) => packet.type === 'success' && packet,
      12_000,
    );
    visitor.node = success.source;
    return visitor;
  }

  get nowS(): number {
    return Math.floor(this.context.host.unixMs() / 1000);
  }

  /** `damage` changes the bytes before they leave. */
  send(part: Body & Partial<Header>, damage = (bytes: Buffer): Buffer => bytes): void {
    const bytes = damage(
      encode({ source: this.own.id, destination: this.node, hops: HOPS, ...part }),
    );
    this.port?.send({ type: 'raw', bytes }, this.context.server);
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
      yield* this.hearing.find(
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
      const fragment = yield* this.hearing.find(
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
    this.hearing.add(message);
    if (message.type === 'junk' || message.type === 'ack' || message.type === 'keepAlive') return;
    if (message.destination === this.own.id)
      this.send({ type: 'ack', sequence: message.sequence, destination: message.source });
  }
}
