import { crc32 } from 'node:zlib';
import type { CheckContext } from '../../checking/check.js';
import { checksWith, until, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { expectEqual, ipOf, is, MeshClient } from '../../engines/mesh/checks.js';
import type { Advert } from '../../engines/mesh/codec.js';
import { objectEnd } from '../codec/framing.js';
import {
  describe,
  encode,
  parse,
  textOf,
  type Header,
  type Packet,
  type Text,
} from '../codec/index.js';
import { ERRORS, ROUTING, TTL, type Refusal } from '../rules.js';
import type { Settings } from '../settings.js';

/** Earlier checks may fill the network until they time out. */
const ADMISSION_MS = 15_000;

export type Answer = 'ACKNOWLEDGE' | Refusal;

export class TestClient extends MeshClient<Settings, Packet> {
  protected readonly describe = describe;
  /** A made-up user behind this one, at an address that is set aside for examples. */
  readonly fakeNode = `192.0.2.${this.context.random.int(1, 254)}`;
  readonly id = ipOf(this.context);
  connections: readonly TestConnection[] = [];
  private readonly seen = new Set<TestConnection>();

  get header(): Header {
    return { ttl: TTL, sender: this.id, destination: this.context.server.host };
  }

  text(text: string, header: Partial<Header> = {}): Text {
    return textOf({ ...this.header, ...header }, this.context.random.int(1, 255), text);
  }

  *send(message: Packet | string): Script {
    const connection = yield* this.context.connect();
    connection.send(typeof message === 'string' ? Buffer.from(message) : encode(message));
    connection.socket.end();
  }

  *advertise(...others: Advert[]): Script {
    const routes = [{ to: this.id, distance: 0 }, ...others].map((each) => ({
      ...each,
      via: this.id,
    }));
    yield* this.send({ type: 'routing', ...this.header, ttl: 1, routes });
  }

  table(): Script<Packet & { type: 'routing' }> {
    return this.expect('ROUTING_INFORMATION', is('routing'), 3000);
  }

  /** Advertises the fake node until the node has had the time to take it in. */
  *introduce(distance: number): Script {
    for (let rounds = 0; rounds < 2; rounds++) {
      yield* this.advertise({ to: this.fakeNode, distance });
      this.clear();
      yield* this.table();
    }
  }

  /** The answer to a TEXT that has been sent. */
  *answerTo({ id }: Text): Script<string> {
    const answer = yield* this.expect('an answer', is('ack', 'nack'));
    expectEqual('MSG_ID', answer.id, id);
    expectEqual('DESTINATION_IP', answer.destination, this.id);
    return answer.type === 'ack' ? 'ACKNOWLEDGE' : (ERRORS[answer.code] ?? `code ${answer.code}`);
  }

  /** The spec does not say what the checksum covers, so a node may want it over the text alone. */
  *ask(text: Text, send = (each: Text): Script => this.send(each)): Script<string> {
    yield* send(text);
    const answer = yield* this.answerTo(text);
    if (answer !== 'CRC failed') return answer;
    yield* send({ ...text, checksum: crc32(text.text) });
    return yield* this.answerTo(text);
  }

  *expectAnswer(text: Text, wanted: Answer, send?: (each: Text) => Script): Script {
    expectEqual('the answer', yield* this.ask(text, send), wanted);
  }

  protected override collect(): void {
    for (const connection of this.connections) {
      const length = this.seen.has(connection) ? undefined : objectEnd()(connection.unread);
      if (length === undefined) continue;
      this.seen.add(connection);
      this.add(parse(connection.unread.subarray(0, length)));
    }
  }
}

/** Sends its table each second until the node sends one back. */
export function* join(context: CheckContext<Settings>): Script<TestClient> {
  const client = new TestClient(context);
  client.connections = yield* context.listen(context.local);
  for (let waitedMs = 0; waitedMs < ADMISSION_MS; waitedMs += ROUTING.periodMs) {
    yield* client.advertise();
    if (yield* until(() => client.connections.length > 0, ROUTING.periodMs)) break;
  }
  yield* client.table();
  yield* client.advertise();
  return client;
}

// Each check is a user, and a network has room for only 16.
export const check = checksWith(join, { alone: true, timeoutMs: 40_000 });
