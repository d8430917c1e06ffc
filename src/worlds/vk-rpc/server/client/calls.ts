import type { Timer } from '../../../../actors/clock.js';
import type { Failure, Outcome, Request } from '../../codec/rpc/messages.js';
import type { Channel } from '../channel.js';

export interface Call {
  readonly queryId: bigint;
  readonly request: Request;
  readonly timer: Timer;
  readonly done: (outcome: Outcome) => void;
}

/** A client's calls that have not ended: those waiting for a connection, and those sent on it. */
export class Calls {
  readonly waiting = new Map<bigint, Call>();
  readonly sent = new Map<bigint, Call>();
  bytes = 0;

  get size(): number {
    return this.waiting.size + this.sent.size;
  }

  add(call: Call): void {
    this.waiting.set(call.queryId, call);
    this.bytes += call.request.body.length;
  }

  sendWaiting(channel: Channel): void {
    for (const call of this.waiting.values()) {
      this.sent.set(call.queryId, call);
      channel.send({ type: 'invoke', queryId: call.queryId, request: call.request });
    }
    this.waiting.clear();
  }

  /** An unknown id is ignored: the call has ended in another way. */
  end(queryId: bigint, outcome: Outcome): void {
    const call = this.sent.get(queryId) ?? this.waiting.get(queryId);
    if (!call) return;
    if (!this.sent.delete(queryId)) this.waiting.delete(queryId);
    this.bytes -= call.request.body.length;
    call.timer.cancel();
    call.done(outcome);
  }

  failSent(failure: Failure): void {
    for (const queryId of this.sent.keys()) this.end(queryId, failure);
  }
}
