import { Subject } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { Receiver } from '../../../worlds/engines/stop-and-wait/receiver.js';
import type { SenderEvent } from '../../../worlds/engines/stop-and-wait/sender.js';
import {
  numbered,
  SEQUENCE_SPACE,
  type Content,
  type Packet,
} from '../../../worlds/udp-chat/codec/index.js';
import type { Contact } from '../../../worlds/udp-chat/codec/texts.js';
import { DIRECT } from '../../../worlds/udp-chat/notes.js';
import { MAX_CLIENTS } from '../../../worlds/udp-chat/rules.js';
import {
  queueOf,
  runSender,
  type ChatPort,
  type Sender,
} from '../../../worlds/udp-chat/server/sender.js';

interface Member {
  name: string;
  readonly peer: string;
  readonly order$: Subject<SenderEvent<Content>>;
  readonly sender: Sender;
  readonly receiver: Receiver;
}

/** The other members of a decentralised chat, each with a stop-and-wait link of its own. */
export class Mesh {
  readonly note$ = new Subject<Note>();
  /** Gives a value whenever the backlog may have changed. */
  readonly change$ = new Subject<void>();
  /** Links outlast a chat, so that their numbers go on in the next one. */
  private readonly known = new Map<string, Member>();
  private members = new Set<Member>();

  constructor(
    private readonly host: Host,
    private readonly port: ChatPort,
  ) {}

  get backlog(): number {
    return Math.max(0, ...[...this.members].map(({ sender }) => queueOf(sender).length));
  }

  meet(contacts: readonly Contact[]): void {
    const members = new Set(contacts.map((contact) => this.memberAt(contact)));
    for (const member of this.members) {
      if (members.has(member)) continue;
      member.order$.next({ type: 'clear' });
      this.note$.next({ type: 'parted', peer: member.peer, lost: false });
    }
    this.members = members;
    for (const [key, member] of this.known) {
      if (this.known.size <= MAX_CLIENTS) break;
      if (!members.has(member) && this.known.delete(key)) member.sender.stop();
    }
    this.change$.next();
  }

  say(text: string): void {
    const peers = [...this.members].map(({ peer }) => peer);
    const packet = { type: 'message', isPrivate: true, isDirect: true, text } as const;
    this.note$.next({ type: 'said', room: DIRECT, peers, text });
    for (const { order$ } of this.members) order$.next({ type: 'offer', packet });
  }

  /** A newcomer may speak before the server has introduced it. Unanswered, it will try again. */
  hear({ type, sequence, text }: Packet, from: Address): void {
    const member = this.known.get(formatAddress(from));
    if (!member || !this.members.has(member)) return;
    if (type === 'ack') member.order$.next({ type, sequence });
    if (type !== 'message') return;
    this.port.send(numbered({ type: 'ack' }, sequence), from);
    if (!member.receiver.admit(sequence)) return;
    this.note$.next({ type: 'told', room: DIRECT, from: member.name, peer: member.peer, text });
  }

  private memberAt({ name, address }: Contact): Member {
    const member = this.known.get(formatAddress(address)) ?? this.link(address);
    member.name = name;
    return member;
  }

  private link(address: Address): Member {
    const { host, note$ } = this;
    const peer = host.net.nameOf(address);
    const order$ = new Subject<SenderEvent<Content>>();
    const sender = runSender(host, this.port, address, 'messages').receive(order$);
    const member = { name: peer, peer, order$, sender, receiver: new Receiver(SEQUENCE_SPACE) };
    host.subscribe(sender.emitted$, ({ type }) => {
      if (type === 'delivered') note$.next({ type: 'confirmed', peer, room: DIRECT });
      if (type === 'gaveUp') {
        note$.next({ type: 'parted', peer, lost: true, text: `${member.name} does not answer` });
      }
      this.change$.next();
    });
    this.known.set(formatAddress(address), member);
    return member;
  }
}
