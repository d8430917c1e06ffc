import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { following, type Packet } from '../codec/index.js';
import type { Settings } from '../settings.js';
import type { connection, Milestone } from './connection.js';
import type { LinkState } from './line.js';
import type { Transfers } from './transfers.js';

/** The person or program at a node. It is called between the machine's steps. */
export interface Operator {
  connected?(link: Link): void;
  noted?(note: Note): void;
  /** The link is over, and says how. */
  ended?(text: string): void;
}

export interface LinkInput {
  readonly peer: string;
  readonly machine: typeof connection;
  readonly operator: Operator;
  transmit(packet: Packet): void;
  release(): void;
}

/** All between this node and one other: a connection, or the try for one. */
export class Link implements LinkState {
  readonly peer: string;
  readonly actor: Actor<typeof connection>;
  fragmentSize: number;
  private sequence: number;
  private isOver = false;

  constructor(
    readonly host: Host<Note>,
    readonly settings: Settings,
    private readonly input: LinkInput,
  ) {
    this.peer = input.peer;
    this.fragmentSize = settings.fragmentSize;
    // A node that restarts must not open with the number that it had before.
    this.sequence = 1 + (host.secrets.bytes(4).readUInt32BE() >>> 2);
    this.actor = host.spawn(input.machine, {
      name: `connection with ${this.peer}`,
      input: this,
      onEmit: (milestone) => this.reach(milestone),
      onEnd: () => this.release(),
    });
  }

  /** There are none without a connection. */
  get transfers(): Transfers | undefined {
    const snapshot = this.actor.getSnapshot();
    return snapshot.matches('connected') ? snapshot.context.transfers : undefined;
  }

  nextSequence(): number {
    return (this.sequence = following(this.sequence));
  }

  send(packet: Packet): void {
    const { random } = this.host;
    const bits = packet.data.length * 8;
    const isDamaged = bits > 0 && random.chance(this.settings.damage);
    this.input.transmit(isDamaged ? { ...packet, flip: random.int(0, bits - 1) } : packet);
  }

  tell(note: Note): void {
    this.host.note(note);
    this.host.clock.after(0, () => this.input.operator.noted?.(note));
  }

  refuse(brokenRule?: string): void {
    if (brokenRule) this.host.blame(this.peer, brokenRule);
    this.disconnect();
  }

  /** At once, whatever is still unsent. */
  disconnect(): void {
    if (!this.isOver) this.actor.send({ type: 'disconnect' });
  }

  private reach({ type }: Milestone): void {
    const { peer } = this;
    if (type === 'connected') {
      this.tell({ type: 'notice', text: `connected to ${peer}` });
      this.host.clock.after(0, () => this.input.operator.connected?.(this));
    } else if (type === 'lost') {
      this.tell({ type: 'parted', peer, lost: true, text: `lost ${peer}${this.failure()}` });
    } else {
      this.end(`${peer} disconnected${this.failure()}`);
    }
  }

  private failure(): string {
    const { transfers } = this.actor.getSnapshot().context;
    return transfers?.isSending || transfers?.inbox.isReceiving ? ', and a transfer failed' : '';
  }

  private release(): void {
    const { value, context } = this.actor.getSnapshot();
    context.transfers?.stop();
    this.input.release();
    this.end(`${value === 'closed' ? 'disconnected from' : 'cannot reach'} ${this.peer}`);
  }

  private end(text: string): void {
    if (this.isOver) return;
    this.isOver = true;
    this.tell({ type: 'parted', peer: this.peer, lost: false, text });
    this.host.clock.after(0, () => this.input.operator.ended?.(text));
  }
}
