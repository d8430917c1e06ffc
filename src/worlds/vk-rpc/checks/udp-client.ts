import type { CheckContext } from '../../checking/check.js';
import { Mismatch, type Script } from '../../checking/script.js';
import type { TestPort } from '../../checking/sockets.js';
import { newPid, partialPid } from '../codec/pid.js';
import { writeMessage } from '../codec/rpc/index.js';
import type { Request } from '../codec/rpc/messages.js';
import { Writer } from '../codec/tl.js';
import { Association } from '../codec/udp/association.js';
import type { Contents, Part } from '../codec/udp/contents.js';
import { seal, type Route } from '../codec/udp/envelope.js';
import { IV_BYTES } from '../codec/udp/ige.js';
import { decodeDatagram, type Datagram } from '../codec/udp/index.js';
import { EMPTY_WINDOW, push } from '../rules/send-window.js';
import type { Settings } from '../settings.js';
import { ANY_CALL, only } from './client.js';
import { keyOf } from './tcp-client.js';

const TRIES = 5;
const RETRY_MS = 1000;

/** A client of the UDP transport that sends only what a check tells it to. */
export class UdpTestClient {
  private window = EMPTY_WINDOW;
  private lastId = 0n;
  private lastSent: Buffer | undefined;

  private constructor(
    private readonly context: CheckContext<Settings>,
    readonly port: TestPort,
    public association: Association,
  ) {}

  static *dial(context: CheckContext<Settings>, generation = 0): Script<UdpTestClient> {
    only('udp', context);
    const port = yield* context.openPort();
    const pid = newPid(context.host, port.address);
    const association = new Association(
      keyOf(context),
      pid,
      partialPid(context.server),
      generation,
    );
    return new UdpTestClient(context, port, association);
  }

  /** Part 0 has gone each way, and the server has heard the hash. */
  static *open(context: CheckContext<Settings>, generation = 0): Script<UdpTestClient> {
    const raw = yield* UdpTestClient.dial(context, generation);
    raw.send({ parts: raw.partsOf() });
    const { route } = yield* raw.expect('an answer', ({ parts }) => parts.length > 0);
    if ('hash' in route) throw new Mismatch('pids, until the client has sent the hash', 'the hash');
    raw.association = raw.association.with(route.local);
    raw.send({ acks: { prefix: 0 } });
    return raw;
  }

  /** Numbers the parts of the next request. */
  partsOf(request: Request = ANY_CALL): readonly Part[] {
    const invoke = { type: 'invoke', queryId: ++this.lastId, request } as const;
    this.window = push({ ...this.window, unsent: [] }, [
      writeMessage(new Writer(), invoke).bytes(),
    ]);
    return this.window.unsent;
  }

  seal(contents: Partial<Contents>, association = this.association, byHash = true): Buffer {
    const { hash, local, remote, generation } = association;
    const route: Route = byHash && hash ? { hash } : { local, remote, generation };
    const iv = this.context.host.secrets.bytes(IV_BYTES);
    return seal(
      route,
      association.keyId,
      { acks: {}, parts: [], ...contents },
      association.writing,
      iv,
    );
  }

  send(contents: Partial<Contents>, association = this.association, byHash = true): void {
    this.lastSent = this.seal(contents, association, byHash);
    this.port.send(this.lastSent);
  }

  *tryRead(
    wanted: (datagram: Datagram) => boolean,
    timeoutMs: number,
  ): Script<Datagram | undefined> {
    let found: Datagram | undefined;
    yield* this.port.tryRead((bytes) => {
      const heard = decodeDatagram(bytes, [this.association.key], this.association);
      if (heard.type === 'datagram' && wanted(heard)) found = heard;
      return found !== undefined;
    }, timeoutMs);
    return found;
  }

  /** Meanwhile it repeats its last datagram, since any may be lost. */
  *expect(what: string, wanted: (datagram: Datagram) => boolean): Script<Datagram> {
    for (let tries = 0; tries < TRIES; tries++) {
      if (tries > 0 && this.lastSent) this.port.send(this.lastSent);
      const found = yield* this.tryRead(wanted, RETRY_MS);
      if (found) return found;
    }
    throw new Mismatch(what, `no such datagram in ${TRIES * RETRY_MS} ms`);
  }
}
