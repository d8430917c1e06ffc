import { Subject, type OperatorFunction } from 'rxjs';
import type { Closer, Entry, Tagged } from '../actors/journal.js';
import type { Address } from '../actors/network.js';
import { quoted } from '../actors/printable.js';
import type { Dissector } from '../worlds/world.js';

export interface TappedConnection {
  readonly link: string;
  readonly peer: string;
  readonly local: Address;
  readonly remote: Address;
  /** Whether this end is the client's. */
  readonly dialled: boolean;
}

/** What a tap needs of a host. */
export interface TapHost {
  readonly name: string;
  readonly clock: { now(): number };
  record(entry: Entry): void;
}

/** Bytes that no dissector has made a message of. */
export interface Undecoded {
  readonly type: 'undecoded';
  readonly text: string;
}

const NO_BYTES = Buffer.alloc(0);

/** Journals one end of a conversation for a program that does not do so itself. */
export class Tap {
  private readonly incoming: Decoder;
  private readonly outgoing: Decoder;
  private isClosed = false;

  constructor(
    private readonly host: TapHost,
    private readonly conversation: TappedConnection,
    private readonly isDatagram: boolean,
    dissector: Dissector | undefined,
  ) {
    const { link, peer, local, remote, dialled } = conversation;
    this.incoming = new Decoder(dissector?.[dialled ? 'toClient' : 'toServer']);
    this.outgoing = new Decoder(dissector?.[dialled ? 'toServer' : 'toClient']);
    if (!isDatagram)
      host.record({ ...this.now(), type: 'open', link, peer, local, remote, dialled });
  }

  read(bytes: Buffer): void {
    const {
      host,
      conversation: { link, peer },
    } = this;
    const t = host.clock.now();
    host.record({ t, host: host.name, type: 'read', link, peer, ...this.ends(), bytes });
    for (const message of this.incoming.decode(bytes))
      host.record({ t, host: host.name, type: 'heard', link, peer, message });
  }

  /** A write may hold several messages, or a part of one. Its bytes go with the first. */
  sent(written: Buffer): void {
    const {
      host,
      conversation: { link, peer },
    } = this;
    const t = host.clock.now();
    const messages = this.outgoing.decode(written);
    for (const [n, message] of (messages.length > 0 ? messages : [undecoded(written)]).entries()) {
      const bytes = n === 0 ? written : NO_BYTES;
      host.record({ t, host: host.name, type: 'sent', link, peer, ...this.ends(), message, bytes });
    }
  }

  /** Only the first call counts. */
  closed(by: Closer): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const { link, peer } = this.conversation;
    this.host.record({ ...this.now(), type: 'close', link, peer, by });
  }

  private now(): { t: number; host: string } {
    return { t: this.host.clock.now(), host: this.host.name };
  }

  private ends(): Pick<TappedConnection, 'local' | 'remote'> | undefined {
    const { local, remote } = this.conversation;
    return this.isDatagram ? { local, remote } : undefined;
  }
}

/** A part of a message, or bytes that are none. A world's reporter knows only its own messages. */
export function isUndecoded(entry: Entry): boolean {
  return (entry.type === 'sent' || entry.type === 'heard') && entry.message.type === 'undecoded';
}

function undecoded(bytes: Buffer): Undecoded {
  return { type: 'undecoded', text: quoted(bytes) };
}

/**
 * Decodes one direction. If that fails, the rest is shown undecoded, and the bytes themselves still
 * pass.
 */
class Decoder {
  private readonly bytes$ = new Subject<Buffer>();
  private messages: Tagged[] = [];
  private lost: boolean;

  constructor(operator: OperatorFunction<Buffer, Tagged> | undefined) {
    this.lost = !operator;
    operator?.(this.bytes$).subscribe({
      next: (message) => this.messages.push(message),
      error: () => (this.lost = true),
    });
  }

  decode(bytes: Buffer): Tagged[] {
    this.messages = [];
    this.bytes$.next(bytes);
    return this.lost ? [...this.messages, undecoded(bytes)] : this.messages;
  }
}
