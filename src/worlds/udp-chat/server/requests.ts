import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import { SEQUENCE_SPACE, type Packet } from '../codec/index.js';
import { RESEND_MS } from '../rules.js';

/** A request whose number is not new. A connect among them may be from a client that has restarted. */
export type Repeated = { type: 'copy' | 'reconnect'; request: Packet };

/** Tells one client's new requests from copies. */
export class Requests {
  private readonly receiver = new Receiver(SEQUENCE_SPACE);
  private latest: { readonly json: string; readonly atMs: number } | undefined;

  constructor(private readonly nowMs: () => number) {}

  classify(request: Packet): Packet | Repeated {
    const isNew = this.receiver.admit(request.sequence);
    if (!isNew) return { type: request.type === 'connect' ? 'reconnect' : 'copy', request };
    const json = JSON.stringify(request);
    if (this.latest?.json === json) return { type: 'copy', request };
    this.latest = { json, atMs: this.nowMs() };
    return request;
  }

  /**
   * Counting goes on from this connect. It may be only a copy that a recent request has overtaken,
   * so that request is still known if it comes again.
   */
  countFrom({ sequence }: Packet): void {
    this.receiver.reset();
    this.receiver.admit(sequence);
    if (this.latest && this.nowMs() - this.latest.atMs > RESEND_MS) this.latest = undefined;
  }
}
