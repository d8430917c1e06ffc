import { Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import type { Packet } from '../../../worlds/udp-chat/codec/index.js';
import { parseRoster } from '../../../worlds/udp-chat/codec/texts.js';
import { DIRECT } from '../../../worlds/udp-chat/notes.js';
import { MAX_CLIENTS } from '../../../worlds/udp-chat/rules.js';
import { ChatLink, type ChatPort } from '../../../worlds/udp-chat/server/link.js';

/** The other members of a decentralised chat, each with a link of its own. */
export class DirectChat {
  readonly note$ = new Subject<Note>();
  /** Gives a value whenever the backlog may have changed. */
  readonly change$ = new Subject<void>();
  /** Links outlast a chat, so that their numbers go on in the next one. */
  private readonly links = new Map<string, ChatLink>();
  private names = new Map<ChatLink, string>();

  constructor(
    private readonly host: Host,
    private readonly port: ChatPort,
  ) {}

  get backlog(): number {
    return Math.max(0, ...[...this.names.keys()].map(({ queue }) => queue.length));
  }

  meet(roster: string): void {
    const former = this.names;
    this.names = new Map(
      parseRoster(roster).map(({ name, address }) => [this.linkTo(address), name]),
    );
    for (const link of former.keys()) {
      if (this.names.has(link)) continue;
      link.part();
      this.note$.next({ type: 'parted', peer: link.peer, lost: false });
    }
    for (const [key, link] of this.links) {
      if (this.links.size <= MAX_CLIENTS) break;
      if (!this.names.has(link) && this.links.delete(key)) link.sender.stop();
    }
    this.change$.next();
  }

  say(text: string): void {
    const links = [...this.names.keys()];
    const packet = { type: 'message', isPrivate: true, isDirect: true, text } as const;
    this.note$.next({ type: 'said', room: DIRECT, peers: links.map(({ peer }) => peer), text });
    for (const { order$ } of links) order$.next({ type: 'offer', packet });
  }

  /** A newcomer may speak before the server has introduced it. Unanswered, it will try again. */
  hear(packet: Packet, address: Address): void {
    const { type, sequence, text } = packet;
    const link = this.links.get(formatAddress(address));
    const from = link && this.names.get(link);
    if (!link || from === undefined) return;
    if (type === 'ack') link.order$.next({ type, sequence });
    if (type !== 'message' || !link.take(packet)) return;
    this.note$.next({ type: 'told', room: DIRECT, from, peer: link.peer, text });
  }

  private linkTo(address: Address): ChatLink {
    const known = this.links.get(formatAddress(address));
    if (known) return known;
    const link = new ChatLink(this.host, this.port, address);
    const { peer } = link;
    this.host.subscribe(link.sender.emitted$, ({ type }) => {
      this.change$.next();
      if (type === 'delivered') this.note$.next({ type: 'confirmed', peer, room: DIRECT });
      if (type !== 'gaveUp') return;
      const text = `${this.names.get(link)} does not answer`;
      this.note$.next({ type: 'parted', peer, lost: true, text });
    });
    this.links.set(formatAddress(address), link);
    return link;
  }
}
