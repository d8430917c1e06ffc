import type { Closer } from '../../../../actors/journal.js';
import { quoted } from '../../../../actors/printable.js';
import type { Violate } from '../../../checker.js';
import type { ConnectionChecker, Opening } from '../../invariants/connections.js';
import { ClientModel, GRACE_MS, type Duty } from './client-model.js';
import { Frames, type Reader, type Request } from './reader.js';
import type { ServerModel } from './server-model.js';

/** A server may cut off a client that sends so many messages, or takes so long over one. */
const FLOOD = 10_000;
const TRICKLE_MS = 60_000;

/** Without the padding of fixed fields. */
const show = (frame: string): string => quoted(frame.replace(/\0{4,}/g, '\0'), 100);

export interface ServerEndInput<Q extends Request, R> {
  readonly reader: Reader<Q, R>;
  readonly server: ServerModel<object, Q, R>;
  readonly real: boolean;
  readonly violate: Violate;
  /** Is told of each request that breaks the spec by its form. */
  readonly offended: (fault: string, frame: string) => void;
  readonly reading: () => void;
  readonly ended: (by: Closer) => void;
}

/** Holds the bytes at the server's end of one connection against the model of the server. */
export class ServerEndChecker<Q extends Request, R> implements ConnectionChecker {
  readonly client: ClientModel<R>;
  lastReadMs = -Infinity;
  private readonly requests: Frames;
  private readonly replies: Frames;
  private requestCount = 0;
  private unfinishedMs: number | undefined;

  constructor(
    { link, peer }: Opening,
    private readonly input: ServerEndInput<Q, R>,
  ) {
    const { reader, server, violate } = input;
    this.client = new ClientModel(link, peer, () => server.nowMs, violate);
    this.requests = new Frames(reader.lengthOf);
    this.replies = new Frames(reader.lengthOf);
  }

  read(bytes: Buffer, t: number): void {
    const { client, requests, input } = this;
    input.reading();
    this.checkDue(t);
    this.lastReadMs = t;
    if (t - (this.unfinishedMs ?? t) > TRICKLE_MS) client.mayBeClosed = true;
    const frames = requests.add(bytes);
    for (const { bytes: frame, cameInPieces } of frames) {
      const request = input.reader.request(frame);
      if (request.fault) input.offended(request.fault, frame);
      if (++this.requestCount > FLOOD) client.mayBeClosed = true;
      const duty = this.serve(frame.length > input.reader.maxBytes ? 'oversized' : request);
      client.owe({ duty, cause: show(frame), cameInPieces });
    }
    if (frames.length > 0) this.unfinishedMs = undefined;
    if (requests.unfinishedBytes > 0) this.unfinishedMs ??= t;
    if (requests.unfinishedBytes > input.reader.maxBytes) {
      client.owe({ duty: this.serve('oversized'), cause: 'too long a message' });
    } else if (requests.unfinishedBytes === input.reader.maxBytes) client.mayBeClosed = true;
  }

  sent(bytes: Buffer): void {
    const { reader, violate } = this.input;
    for (const { bytes: frame } of this.replies.add(bytes)) {
      const reply = reader.reply(frame);
      if (reply !== undefined) this.judge(reply, frame);
      else violate('well-formed', `the server sent ${quoted(frame)} to ${this.client.link}`);
    }
  }

  closed(by: Closer, t: number): void {
    const { server, ended } = this.input;
    this.checkDue(t);
    this.client.isOver = true;
    server.depart(this.client);
    server.deliveries.forget(this.client.link);
    ended(by);
  }

  checkDue(nowMs: number): void {
    const { client } = this;
    const { server, real, violate } = this.input;
    if (client.isOver) return;
    const beforeMs = nowMs - (server.keepsToPage && !real ? 0 : GRACE_MS);
    client.checkDue(beforeMs);
    server.deliveries.checkDue(beforeMs, client.link);
    if ((client.dismissedMs ?? Infinity) < beforeMs) {
      violate('closes', `the server left ${client.link} open after its last word`);
      client.isOver = true;
    }
  }

  private *serve(request: Q | 'oversized'): Duty<R> {
    const { client } = this;
    const { server } = this.input;
    if (client.isOver || client.dismissedMs !== undefined) return;
    if (request === 'oversized') server.dismiss(client, server.keepsToPage);
    else yield* server.serve(client, request);
  }

  private judge(reply: R, frame: string): void {
    const { client } = this;
    const { server } = this.input;
    if (server.inspect?.(client, reply) || client.isOver || client.takeAnswer(reply)) return;
    const message = server.deliveryIn(reply, client);
    const isOwed = message && server.deliveries.expects(client.link, message);
    if (!isOwed && client.takeAllowed(reply)) return;
    if (message) return server.deliveries.deliver(client.link, message);
    const isEarly = this.requests.unfinishedBytes > 0 && this.lastReadMs === server.nowMs;
    client.judgeAnswer(
      reply,
      show(frame),
      server.unowedBreaks?.(reply) ?? (isEarly ? 'heard-as-sent' : undefined),
    );
  }
}
