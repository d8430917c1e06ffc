import type { Host } from '../../../actors/host.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import { Sender } from '../../engines/stop-and-wait/sender.js';
import type { Kind, Packet } from '../codec.js';

export const TRIES = 8;
export const MAX_UNSENT = 64;

export interface Ends {
  /** The partner's host. */
  readonly peer: string;
  readonly resendMs: number;
  send(type: Kind, sequence: number, text?: string): void;
  tell(note: Note): void;
  gaveUp(): void;
}

/** The alternating bit, both ways between two users. */
export class Link {
  readonly sender: Sender<{ type: Kind; text?: string }>;
  /** The name that the partner goes by. */
  user: string;
  private readonly receiver = new Receiver(2);

  constructor(
    host: Host,
    readonly ends: Ends,
  ) {
    const { peer, resendMs } = ends;
    this.user = peer;
    this.sender = new Sender(
      host,
      // The last place in the queue is kept for the FIN.
      { space: 2, resendMs, tries: TRIES, queueLimit: MAX_UNSENT + 1 },
      {
        name: `resending to ${peer}`,
        transmit: ({ type, text }, sequence) => ends.send(type, sequence, text),
        delivered: ({ type }) => type === 'chat' && ends.tell({ type: 'confirmed', peer }),
        gaveUp: () => ends.gaveUp(),
      },
    );
  }

  /** The handshake is over, and chat messages count from 0 whatever number it had. */
  open(): void {
    this.sender.restart(0);
    this.ends.tell({ type: 'notice', text: `in a chat with ${this.user}` });
  }

  say(text: string): void {
    this.ends.tell({ type: 'said', to: this.user, peers: [this.ends.peer], text });
    this.sender.offer({ type: 'chat', text });
  }

  hear({ sequence, text }: Packet): void {
    this.ends.send('ack', sequence);
    if (!this.receiver.admit(sequence)) return;
    this.ends.tell({ type: 'told', from: this.user, peer: this.ends.peer, text });
  }
}
