import type { Violate } from '../../checker.js';
import type { ServiceModel } from './service.js';
import { hexOf, parsed, type Fields } from './tl.js';

const [INVOKE, RESULT, OLD_ERROR, CANCEL] = [0x2374df3d, 0x63aeda4e, 0x7ae432f5, 0x193f1b22];
const [SERVER_FIN, CLIENT_FIN] = [0xa8ddbc46, 0x0b73429e];
const [ACTOR, FLAGS, ACTOR_FLAGS] = [0x7568aabd, 0xe352035e, 0xf0a5acf7];
const TL2_MARKERS = [0x30324c54, 0x29324c54];
const [RESULT_HEADER, ERROR, WRAPPED_ERROR] = [0x8cc84ce1, 0xb527877d, 0x7ae432f6];
const TIMEOUT_FLAG = 1 << 23;
/** The open requests that are followed on one connection. */
const MAX_OPEN = 100_000;

export const SOMETIMES = {
  cancel: 'a call is cancelled',
  error: 'a server answers with an error',
  tl2: 'a call is made in TL2',
  drain: 'a server asks its clients to finish',
  version0: 'a TCP connection is encrypted in version 0',
  version2: 'a TCP connection is encrypted in version 2',
  ping: 'a quiet connection is pinged',
  parts: 'a message crosses UDP in several parts',
  resend: 'a part is sent again',
} as const;

/** What the checkers of one run share. */
export interface Observer {
  readonly violate: Violate;
  readonly saw: (what: string) => void;
  readonly service: ServiceModel;
}

/** Holds the RPC messages that one end sends against those that it has received. */
export class RpcModel {
  /** By query id. A request with headers that are not followed here has no body. */
  private readonly open = new Map<bigint, { body?: Buffer; times: number }>();
  private hasSentFin = false;

  /** With `exact`, the transport has shown every message once, and none that it then threw away. */
  constructor(
    private readonly name: string,
    private readonly observer: Observer,
    private readonly exact: boolean,
  ) {}

  received(message: Buffer): void {
    parsed(message, (fields) => {
      if (fields.word() !== INVOKE || this.open.size >= MAX_OPEN) return;
      const id = fields.take(8).readBigInt64LE();
      const earlier = this.open.get(id);
      const body = parsed(fields.rest, bodyOf);
      if (body) this.observer.service.asked(body);
      const isClear = !earlier || (body && earlier.body?.equals(body));
      this.open.set(id, { ...(isClear && body && { body }), times: (earlier?.times ?? 0) + 1 });
    });
  }

  sent(message: Buffer): void {
    const { violate, saw } = this.observer;
    const isWhole = parsed(message, (fields) => {
      const type = fields.word();
      if (type === RESULT) this.answered(fields.take(8).readBigInt64LE(), fields);
      else if (type === OLD_ERROR)
        violate('wire-format', `${this.name} sent the obsolete rpcReqResultError`);
      else if (type === INVOKE) this.invoked(fields.take(8).readBigInt64LE());
      else if (type === CANCEL) saw(SOMETIMES.cancel);
      else if (type === SERVER_FIN) saw(SOMETIMES.drain);
      else if (type === CLIENT_FIN) this.hasSentFin = true;
      else violate('wire-format', `${this.name} sent a message of the unknown type ${hexOf(type)}`);
      return true;
    });
    if (!isWhole) violate('wire-format', `${this.name} sent a message that ends too soon`);
  }

  private invoked(id: bigint): void {
    const { violate } = this.observer;
    if (id === 0n) violate('wire-format', `${this.name} sent the query id 0`);
    if (this.hasSentFin && this.exact)
      violate('wire-format', `${this.name} sent a request after rpcClientWantsFin`);
  }

  private answered(id: bigint, fields: Fields): void {
    const { violate, saw, service } = this.observer;
    const request = this.open.get(id);
    if (!request) {
      if (this.exact)
        violate('runs-once', `${this.name} answered ${hexOf(id)}, which was not open`);
      return;
    }
    if (--request.times === 0 || !this.exact) this.open.delete(id);
    const first = fields.rest.length >= 4 ? fields.rest.readUInt32LE() : 0;
    if (first === WRAPPED_ERROR)
      return violate('wire-format', `${this.name} sent rpcReqErrorWrapped`);
    if (first === ERROR || first === OLD_ERROR) return saw(SOMETIMES.error);
    if (first === RESULT_HEADER || !request.body) return;
    const tl2 = TL2_MARKERS.includes(first);
    if (tl2) saw(SOMETIMES.tl2);
    if (id === 0n || !service.fits(request.body, fields.rest.subarray(tl2 ? 4 : 0), { tl2 })) {
      violate(
        'own-answer',
        `${this.name} gave ${hexOf(id)} a result that does not fit its request`,
      );
    }
  }
}

/** What follows a request's headers, unless they hold more than an actor and a time-out. */
function bodyOf(fields: Fields): Buffer | undefined {
  for (;;) {
    const { rest } = fields;
    const header = fields.word();
    if (TL2_MARKERS.includes(header)) return fields.rest;
    if (![ACTOR, FLAGS, ACTOR_FLAGS].includes(header)) return rest;
    if (header !== FLAGS) fields.take(8);
    const flags = header === ACTOR ? 0 : fields.word();
    if (flags === TIMEOUT_FLAG) fields.word();
    else if (flags !== 0) return undefined;
  }
}
