import { Subject, type OperatorFunction } from 'rxjs';
import type { Host } from '../../actors/host.js';
import type { Closer, Tagged } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import { quoted } from '../../actors/printable.js';
import type { Dissector } from '../../worlds/world.js';

export interface TappedConnection {
  readonly link: string;
  readonly peer: string;
  readonly local: Address;
  readonly remote: Address;
}

/** Bytes that no dissector has made a message of. */
export interface Undecoded {
  readonly type: 'undecoded';
  readonly text: string;
}

const NO_BYTES = Buffer.alloc(0);

/** Journals one conversation as its server would have, so that a proxy's trace replays as a server's. */
export class Tap {
  private readonly toServer: Decoder;
  private readonly toClient: Decoder;

  constructor(
    private readonly host: Host,
    private readonly conversation: TappedConnection,
    private readonly isDatagram: boolean,
    dissector: Dissector | undefined,
  ) {
    this.toServer = new Decoder(dissector?.toServer);
    this.toClient = new Decoder(dissector?.toClient);
    if (!isDatagram) host.record({ ...this.now(), type: 'open', ...conversation, dialled: false });
  }

  fromClient(bytes: Buffer): void {
    const { link, peer } = this.conversation;
    this.host.record({ ...this.now(), type: 'read', ...this.ends(), bytes });
    for (const message of this.toServer.decode(bytes))
      this.host.record({ ...this.now(), type: 'heard', link, peer, message });
  }

  /** A read may hold several messages, or a part of one. Its bytes go with the first. */
  fromServer(bytes: Buffer): void {
    const [first = undecoded(bytes), ...rest] = this.toClient.decode(bytes);
    this.host.record({ ...this.now(), type: 'sent', ...this.ends(), message: first, bytes });
    for (const message of rest)
      this.host.record({ ...this.now(), type: 'sent', ...this.ends(), message, bytes: NO_BYTES });
  }

  closed(by: Closer): void {
    const { link, peer } = this.conversation;
    this.host.record({ ...this.now(), type: 'close', link, peer, by });
  }

  private now(): { t: number; host: string } {
    return { t: this.host.clock.now(), host: this.host.name };
  }

  private ends(): Pick<TappedConnection, 'link' | 'peer'> {
    const { link, peer } = this.conversation;
    return this.isDatagram ? this.conversation : { link, peer };
  }
}

function undecoded(bytes: Buffer): Undecoded {
  return { type: 'undecoded', text: quoted(bytes) };
}

/** When it loses the thread, the rest is shown undecoded: the bytes themselves still pass. */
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
