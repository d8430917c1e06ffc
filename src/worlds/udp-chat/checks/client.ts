import { quoted } from '../../../actors/printable.js';
import type { Check, CheckContext } from '../../checking/check.js';
import { Mismatch, sleep, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestPort } from '../../checking/sockets.js';
import {
  decode,
  encode,
  KINDS,
  numbered,
  type Content,
  type Kind,
  type Packet,
} from '../codec/index.js';
import { isPush } from '../rules.js';

const QUIET_MS = 400;
/** The spec gives no time for what a server does by a timer of its own. */
export const TIMER_MS = 30_000;

const show = (type: Kind): string => `type ${KINDS.indexOf(type) + 1} (${type})`;
const holding = (type: Kind, part: string) => (packet: Packet) =>
  packet.type === type && packet.text.includes(part);

/** A client that follows a script. It acknowledges pushes whenever it listens. */
export class TestClient {
  acknowledges = true;
  private sequence = -1;
  private readonly unread: Packet[] = [];

  constructor(
    readonly port: TestPort,
    readonly name: string,
  ) {}

  send(content: Content, sequence = ++this.sequence): number {
    this.port.send(encode(numbered(content, sequence)));
    return sequence;
  }

  *tryRead(
    wanted: (packet: Packet) => boolean,
    timeoutMs = PATIENCE_MS,
  ): Script<Packet | undefined> {
    const keep = (bytes: Buffer): boolean => {
      const packet = decode(bytes);
      if (packet.type === 'malformed') return false;
      if (this.acknowledges && isPush(packet)) this.send({ type: 'ack' }, packet.sequence);
      this.unread.push(packet);
      return wanted(packet);
    };
    if (!this.unread.some(wanted)) yield* this.port.tryRead(keep, timeoutMs);
    const at = this.unread.findIndex(wanted);
    return at < 0 ? undefined : this.unread.splice(at, 1)[0];
  }

  /** A packet of this type, whose text holds `part`. */
  *read(type: Kind, part = '', timeoutMs = PATIENCE_MS): Script<Packet> {
    const packet = yield* this.tryRead(holding(type, part), timeoutMs);
    if (packet) return packet;
    throw new Mismatch(show(type) + (part && ` with ${quoted(part)}`), `none in ${timeoutMs} ms`);
  }

  *readNo(type: Kind, part: string): Script {
    const packet = yield* this.tryRead(holding(type, part), QUIET_MS);
    if (packet) throw new Mismatch(`no ${show(type)} with ${quoted(part)}`, quoted(packet.text));
  }

  /** Sends a request, which an ACK with its number must answer. */
  *request(content: Content, sequence?: number): Script<number> {
    const sent = this.send(content, sequence);
    if (yield* this.tryRead((each) => each.type === 'ack' && each.sequence === sent)) return sent;
    throw new Mismatch(`an ACK numbered ${sent}`, `none in ${PATIENCE_MS} ms`);
  }

  *ask(content: Content, reply: Kind, part?: string): Script<Packet> {
    this.send(content);
    return yield* this.read(reply, part);
  }
}

export interface TestClients {
  /** A client with a name of its own, not yet connected. */
  open(): Script<TestClient>;
  connect(): Script<TestClient>;
}

/** For a check that waits for such a timer. */
export const patient = (timed: Check): Check => ({ ...timed, timeoutMs: TIMER_MS + 15_000 });

/** A check whose clients all disconnect at its end. The public room is shared, so it runs alone. */
export function check(id: string, rule: string, run: (all: TestClients) => Script<unknown>): Check {
  return {
    id,
    rule,
    alone: true,
    *run(context: CheckContext) {
      const clients: TestClient[] = [];
      function* open(): Script<TestClient> {
        const port = yield* context.openPort();
        const name = `guest${context.random.int(1e5, 1e6)}${port.address.port}`;
        const client = new TestClient(port, name);
        clients.push(client);
        return client;
      }
      function* connect(): Script<TestClient> {
        const client = yield* open();
        yield* client.request({ type: 'connect', text: client.name });
        return client;
      }
      try {
        yield* run({ open, connect });
      } finally {
        for (const client of clients) client.send({ type: 'disconnect', text: client.name });
        yield* sleep(20);
      }
    },
  };
}
