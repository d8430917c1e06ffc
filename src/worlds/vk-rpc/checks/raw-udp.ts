import { Mismatch, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import type { TestPort } from '../../checking/sockets.js';
import { shortIdOf } from '../keys.js';
import { newPid, partialPid } from '../pid.js';
import { writeMessage } from '../rpc/codec.js';
import type { Request } from '../rpc/messages.js';
import type { Settings } from '../settings.js';
import { Writer } from '../tl.js';
import { decodeDatagram, type Datagram } from '../udp/codec.js';
import type { Contents, Part } from '../udp/contents.js';
import { seal, type Route } from '../udp/envelope.js';
import { IV_BYTES } from '../udp/ige.js';
import { Outgoing } from '../udp/outgoing.js';
import { Tie } from '../udp/tie.js';
import { ANY_CALL, only } from './line.js';
import { keyOf } from './raw-tcp.js';

const TRIES = 5;
const RETRY_MS = 1000;

/** A client of the UDP transport that sends only what a check tells it to. */
export class RawUdp {
  private readonly outgoing = new Outgoing();
  private lastId = 0n;
  private lastSent: Buffer | undefined;

  private constructor(
    private readonly context: CheckContext<Settings>,
    readonly mailbox: TestPort,
    public tie: Tie,
  ) {}

  static *dial(context: CheckContext<Settings>, generation = 0): Script<RawUdp> {
    only('udp', context);
    const mailbox = yield* context.openPort();
    const pid = newPid(context.host, mailbox.address);
    const tie = new Tie(keyOf(context), pid, partialPid(context.server), generation);
    return new RawUdp(context, mailbox, tie);
  }

  /** Part 0 has gone each way, and the server has heard the hash. */
  static *open(context: CheckContext<Settings>, generation = 0): Script<RawUdp> {
    const raw = yield* RawUdp.dial(context, generation);
    raw.send({ parts: raw.partsOf() });
    const { route } = yield* raw.expect('an answer', ({ parts }) => parts.length > 0);
    if ('hash' in route) throw new Mismatch('pids, until the client has sent the hash', 'the hash');
    raw.tie = raw.tie.with(route.local);
    raw.send({ acks: { prefix: 0 } });
    return raw;
  }

  /** Numbers the parts of the next request. */
  partsOf(request: Request = ANY_CALL): Part[] {
    const invoke = { type: 'invoke', queryId: ++this.lastId, request } as const;
    this.outgoing.push(writeMessage(new Writer(), invoke).bytes());
    return this.outgoing.takeFresh();
  }

  seal(contents: Partial<Contents>, tie = this.tie, byHash = true): Buffer {
    const { hash, local, remote, generation } = tie;
    const route: Route = byHash && hash ? { hash } : { local, remote, generation };
    const iv = this.context.host.secrets.bytes(IV_BYTES);
    return seal(route, shortIdOf(tie.key), { acks: {}, parts: [], ...contents }, tie.writing, iv);
  }

  send(contents: Partial<Contents>, tie = this.tie, byHash = true): void {
    this.lastSent = this.seal(contents, tie, byHash);
    this.mailbox.send(this.lastSent);
  }

  *tryRead(
    wanted: (datagram: Datagram) => boolean,
    timeoutMs: number,
  ): Script<Datagram | undefined> {
    let found: Datagram | undefined;
    yield* this.mailbox.tryRead((bytes) => {
      const heard = decodeDatagram(bytes, [this.tie.key], this.tie);
      if (heard.type === 'datagram' && wanted(heard)) found = heard;
      return found !== undefined;
    }, timeoutMs);
    return found;
  }

  /** Meanwhile it repeats its last datagram, since any may be lost. */
  *expect(what: string, wanted: (datagram: Datagram) => boolean): Script<Datagram> {
    for (let tries = 0; tries < TRIES; tries++) {
      if (tries > 0 && this.lastSent) this.mailbox.send(this.lastSent);
      const found = yield* this.tryRead(wanted, RETRY_MS);
      if (found) return found;
    }
    throw new Mismatch(what, `no such datagram in ${TRIES * RETRY_MS} ms`);
  }
}
