import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { Sender } from '../../engines/stop-and-wait/sender.js';
import type { Body } from '../codec/index.js';
import { ACK_TIMEOUT_MS, TRIES } from '../rules.js';

/** One whole message for a peer. */
export interface Job {
  /** Called when its turn has come, so that it says what is true then. */
  bodies(): Iterable<Body>;
  /** Where it goes, if not along the route. */
  readonly address?: Address;
  progress?(acknowledged: number): void;
  done?(delivered: boolean): void;
}

/** At most one job waits for each. */
export type Purpose = 'authentication' | 'routing' | 'keyReply' | 'session';

/** The packet in flight and the next, so that the sender never idles within a message. */
const TERMS = { space: 2, queueLimit: 2, resendMs: ACK_TIMEOUT_MS, tries: TRIES };

/** All that goes to one peer shares one sequence bit, so its messages take turns. */
export class Channel {
  private readonly sender: Sender<Body>;
  private readonly waiting = new Map<Purpose, Job>();
  private current: { job: Job; rest: Iterator<Body>; acknowledged: number } | undefined;

  constructor(host: Host, peer: string, transmit: (body: Body, address?: Address) => void) {
    this.sender = new Sender(host, TERMS, {
      name: `channel to ${peer}`,
      transmit: (body) => transmit(body, this.current?.job.address),
      delivered: () => {
        if (this.current) this.current.job.progress?.(++this.current.acknowledged);
        this.feed();
      },
      gaveUp: () => this.finish(false),
    });
  }

  send(purpose: Purpose, job: Job): void {
    this.waiting.set(purpose, job);
    this.begin();
  }

  acknowledge(sequence: number): void {
    this.sender.acknowledge(sequence);
  }

  stop(): void {
    this.sender.stop();
  }

  private begin(): void {
    const [next] = this.waiting;
    if (this.current || !next) return;
    const [purpose, job] = next;
    this.waiting.delete(purpose);
    this.current = { job, rest: job.bodies()[Symbol.iterator](), acknowledged: 0 };
    this.feed();
  }

  private feed(): void {
    while (this.current && this.sender.backlog < TERMS.queueLimit) {
      const next = this.current.rest.next();
      if (next.done) break;
      this.sender.offer(next.value, next.value.sequence);
    }
    if (this.sender.backlog === 0) this.finish(true);
  }

  private finish(delivered: boolean): void {
    const { current } = this;
    this.current = undefined;
    current?.job.done?.(delivered);
    this.begin();
  }
}
