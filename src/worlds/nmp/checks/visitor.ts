import { Skip, until, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import type { TestConnection } from '../../checking/sockets.js';
import { Hearing, expectEqual } from '../../engines/mesh/hearing.js';
import { isIpv4 } from '../../engines/mesh/ipv4.js';
import type { Advert } from '../../engines/mesh/rules.js';
import { encode, parse, textOf, type Header, type Packet, type Text } from '../codec.js';
import { describe } from '../dialect.js';
import { objectEnd } from '../framing.js';
import { ERRORS, ROUTING, TTL, type Refusal } from '../rules.js';
import type { Settings } from '../settings.js';

/** Earlier checks may fill the network until they time out. */
const ADMISSION_MS = 15_000;

/** A scripted user who is a neighbour of the node under test. */
export class Visitor {
  readonly hearing = new Hearing<Packet>(describe, () => this.collect());
  /** A made-up user behind this one, at an address that is set aside for examples. */
  readonly phantom: string;
  private readonly seen = new Set<TestConnection>();

  private constructor(
    private readonly context: CheckContext<Settings>,
    readonly id: string,
    readonly callers: readonly TestConnection[],
  ) {
    this.phantom = `192.0.2.${context.random.int(1, 254)}`;
  }

  /** Sends its table each second until the node sends one back. */
  static *join(context: CheckContext<Settings>): Script<Visitor> {
    const id = context.settings.address ?? context.local.host;
    if (!isIpv4(id)) throw new Skip('name this machine’s IPv4 address with --set address=…');
    const visitor = new Visitor(context, id, yield* context.listen(context.local));
    for (let waitedMs = 0; waitedMs < ADMISSION_MS; waitedMs += ROUTING.periodMs) {
      yield* visitor.advertise();
      if (yield* until(() => visitor.callers.length > 0, ROUTING.periodMs)) break;
    }
    yield* visitor.table();
    yield* visitor.advertise();
    return visitor;
  }

  get header(): Header {
    return { ttl: TTL, sender: this.id, destination: this.context.server.host };
  }

  text(text: string, header: Partial<Header> = {}): Text {
    return textOf({ ...this.header, ...header }, this.context.random.int(1, 255), text);
  }

  *send(message: Packet | string): Script {
    const talk = yield* this.context.connect();
    talk.send(typeof message === 'string' ? Buffer.from(message) : encode(message));
    talk.socket.end();
  }

  *advertise(...others: Advert[]): Script {
    const routes = [{ to: this.id, distance: 0 }, ...others].map((each) => ({
      ...each,
      via: this.id,
    }));
    yield* this.send({ type: 'routing', ...this.header, ttl: 1, routes });
  }

  *table(): Script<Extract<Packet, { type: 'routing' }>> {
    return yield* this.hearing.expect(
      'ROUTING_INFORMATION',
      (packet) => packet.type === 'routing' && packet,
      3000,
    );
  }

  /** Advertises the phantom until the node has had the time to take it in. */
  *introduce(distance: number): Script {
    for (let rounds = 0; rounds < 2; rounds++) {
      yield* this.advertise({ to: this.phantom, distance });
      this.hearing.clear();
      yield* this.table();
    }
  }

  *expectAnswer({ id }: Text, wanted: 'ACKNOWLEDGE' | Refusal): Script {
    const answer = yield* this.hearing.expect(
      'an answer',
      (packet) => (packet.type === 'ack' || packet.type === 'nack') && packet,
    );
    const got =
      answer.type === 'ack' ? 'ACKNOWLEDGE' : (ERRORS[answer.code] ?? `code ${answer.code}`);
    expectEqual('the answer', got, wanted);
    expectEqual('MSG_ID', answer.id, id);
    expectEqual('DESTINATION_IP', answer.destination, this.id);
  }

  private collect(): void {
    for (const talk of this.callers) {
      const length = this.seen.has(talk) ? undefined : objectEnd()(talk.unread);
      if (length === undefined) continue;
      this.seen.add(talk);
      this.hearing.add(parse(talk.unread.subarray(0, length)));
    }
  }
}
