import { Mismatch, type Script } from '../../checking/script.js';
import type { TestPort } from '../../checking/sockets.js';
import { newPid, partialPid } from '../codec/pid.js';
import { writeMessage, type Request } from '../codec/rpc/index.js';
import { Writer } from '../codec/tl.js';
import { IV_BYTES } from '../codec/udp/ige.js';
import {
  Association,
  decodeDatagram,
  seal,
  type Contents,
  type Datagram,
  type Part,
} from '../codec/udp/index.js';
import { EMPTY_WINDOW, push } from '../rules/send-window.js';
import { ANY_CALL, only, type Context } from './client.js';
import { keyOf } from './tcp-client.js';

const TRIES = 5;
const RETRY_MS = 1000;

/** A client of the UDP transport that sends only what a check tells it to. */
export class UdpTestClient {
  private window = EMPTY_WINDOW;
  private lastId = 0n;
  private lastSent: Buffer | undefined;

  constructor(
    private readonly context: Context,
    readonly port: TestPort,
    public association: Association,
  ) {}

  /** Numbers the parts of the next request. */
  partsOf(request: Request = ANY_CALL): readonly Part[] {
    const invoke = { type: 'invoke', queryId: ++this.lastId, request } as const;
    const message = writeMessage(new Writer(), invoke).bytes();
    this.window = push({ ...this.window, unsent: [] }, [message]);
    return this.window.unsent;
  }

  seal(contents: Partial<Contents>, association = this.association, byHash = true): Buffer {
    const iv = this.context.host.secrets.bytes(IV_BYTES);
    const whole = { acks: {}, parts: [], ...contents };
    return seal(association.route(byHash), association.keyId, whole, association.writing, iv);
  }

  send(contents: Partial<Contents>, association = this.association, byHash = true): void {
    this.lastSent = this.seal(contents, association, byHash);
    this.port.send(this.lastSent);
  }

  tryRead(
    wanted: (datagram: Datagram) => boolean,
    timeoutMs: number,
  ): Script<Datagram | undefined> {
    return this.port.tryPick((bytes) => {
      const heard = decodeDatagram(bytes, [this.association.key], this.association);
      return heard.type === 'datagram' && wanted(heard) && heard;
    }, timeoutMs);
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

export function* dialUdp(context: Context, generation = 0): Script<UdpTestClient> {
  only('udp', context);
  const port = yield* context.openPort();
  const pid = newPid(context.host, port.address);
  const server = partialPid(context.server);
  return new UdpTestClient(context, port, new Association(keyOf(context), pid, server, generation));
}

/** Part 0 has gone each way, and the server has heard the hash. */
export function* openUdp(context: Context, generation = 0): Script<UdpTestClient> {
  const raw = yield* dialUdp(context, generation);
  raw.send({ parts: raw.partsOf() });
  const { route } = yield* raw.expect('an answer', ({ parts }) => parts.length > 0);
  if ('hash' in route) throw new Mismatch('pids, until the client has sent the hash', 'the hash');
  raw.association = raw.association.with(route.local);
  raw.send({ acks: { prefix: 0 } });
  return raw;
}
