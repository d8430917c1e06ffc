import type { Timer } from '../../../actors/clock.js';
import type { Host } from '../../../actors/host.js';
import { Sender } from '../../engines/stop-and-wait/sender.js';
import { SEQUENCE_SPACE, type Packet } from '../codec/index.js';
import { RESEND_MS } from '../rules.js';

export const MAX_JOBS = 64;

/** A text, a file or a new fragment size. */
export interface Job {
  /** Called when its turn comes, so that it is cut to the size that holds then. */
  packets(): Iterator<Packet, void>;
  done(): void;
}

/** Sends jobs in turn, a packet at a time. It never gives up: that is for the heartbeats to say. */
export class Outbox {
  readonly sender: Sender<Packet>;
  private readonly jobs: Job[] = [];
  private packets: Iterator<Packet, void> | undefined;
  private resting: Timer | undefined;

  constructor(
    private readonly host: Host,
    name: string,
    transmit: (packet: Packet) => void,
    /** The pause after each job. */
    private readonly restMs = 0,
  ) {
    const terms = { space: SEQUENCE_SPACE, resendMs: RESEND_MS, tries: Infinity, queueLimit: 1 };
    this.sender = new Sender(host, terms, { name, transmit, delivered: () => this.advance() });
  }

  get backlog(): number {
    return this.jobs.length;
  }

  add(job: Job): void {
    if (this.jobs.push(job) === 1 && !this.resting) this.advance();
  }

  rest(): void {
    this.resting = this.host.clock.after(this.restMs, () => {
      this.resting = undefined;
      this.advance();
    });
  }

  stop(): void {
    this.resting?.cancel();
    this.sender.stop();
  }

  private advance(): void {
    const [job] = this.jobs;
    if (!job) return;
    const next = (this.packets ??= job.packets()).next();
    if (!next.done) return void this.sender.offer(next.value, next.value.sequence);
    this.packets = undefined;
    this.jobs.shift();
    this.rest();
    job.done();
  }
}
