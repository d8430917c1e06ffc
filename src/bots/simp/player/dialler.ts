import { timer, type Subscription } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Ended } from '../../../worlds/simp/server/session.js';
import { MAX_UNSENT, type User } from '../../../worlds/simp/server/user.js';

const REDIAL_MS = 1000;
const MAX_REDIALS = 120;

interface Call {
  readonly address: Address;
  /** What the person has typed meanwhile. It is for this callee and nobody else. */
  readonly texts: string[];
  redials: number;
  pause?: Subscription;
}

/** A person's call until it is answered: it is repeated while the callee is busy. */
export class Dialler {
  private call: Call | undefined;

  constructor(
    private readonly host: Host,
    private readonly user: User,
    private readonly tell: (text: string) => void,
  ) {}

  /** The person has been told that the callee is busy, and need not hear it again. */
  get isRedialling(): boolean {
    return (this.call?.redials ?? 0) > 0;
  }

  /** Each of these returns the reason if it cannot be done. */
  dial(address: Address): string | undefined {
    const refusal = this.user.command({ type: 'call', address });
    if (refusal) return refusal;
    this.stop();
    this.call = { address, texts: [], redials: 0 };
    this.tell(`calling ${this.host.net.nameOf(address)}`);
    return undefined;
  }

  say(text: string): string | undefined {
    const { call } = this;
    if (!call) return this.user.command({ type: 'say', text });
    if (call.texts.length >= MAX_UNSENT) return `${MAX_UNSENT} messages are still waiting`;
    call.texts.push(text);
    this.tell('that will be sent when the call is answered');
    return undefined;
  }

  leave(): string | undefined {
    const wasCalling = this.call !== undefined;
    this.stop();
    const refusal = this.user.command({ type: 'leave' });
    return wasCalling ? undefined : refusal;
  }

  connected(): void {
    const texts = this.call?.texts ?? [];
    this.call = undefined;
    for (const text of texts) this.user.command({ type: 'say', text });
  }

  ended({ ending }: Ended): void {
    const { call, host } = this;
    if (!call || ending !== 'busy' || call.redials >= MAX_REDIALS) return this.stop();
    if (call.redials++ === 0) {
      this.tell('calling again every second until the other chat ends; /leave stops that');
      this.tell(
        'if it is your own from before a restart, it ends after four time-outs (20 s by default)',
      );
    }
    call.pause = host.subscribe(timer(REDIAL_MS, host.scheduler), () =>
      this.user.command({ type: 'call', address: call.address }),
    );
  }

  stop(): void {
    const { call } = this;
    this.call = undefined;
    call?.pause?.unsubscribe();
    if (!call || call.redials + call.texts.length === 0) return;
    const unsent = call.texts.length > 0 ? `, with ${call.texts.length} unsent` : '';
    this.tell(`no longer calling ${this.host.net.nameOf(call.address)}${unsent}`);
  }
}
