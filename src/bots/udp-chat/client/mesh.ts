import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { Receiver } from '../../../worlds/engines/stop-and-wait/receiver.js';
import { Sender } from '../../../worlds/engines/stop-and-wait/sender.js';
import { numbered, SEQUENCE_SPACE, type Packet } from '../../../worlds/udp-chat/codec/index.js';
import type { Contact } from '../../../worlds/udp-chat/codec/texts.js';
import { DIRECT } from '../../../worlds/udp-chat/notes.js';
import { MAX_AHEAD, MAX_CLIENTS, TERMS } from '../../../worlds/udp-chat/rules.js';

interface Wires {
  send(packet: Packet, to: Address): void;
  tell(note: Note): void;
  /** Nothing is left to send. */
  drained(): void;
}

interface Link {
  name: string;
  readonly peer: string;
  readonly sender: Sender<string>;
  readonly receiver: Receiver;
}

/** The other members of a decentralised chat, each with a stop-and-wait link of its own. */
export class Mesh {
  /** Links outlast a chat, so that their numbers go on in the next one. */
  private readonly links = new Map<string, Link>();
  private members = new Set<Link>();

  constructor(
    private readonly host: Host,
    private readonly wires: Wires,
  ) {}

  get backlog(): number {
    return Math.max(0, ...[...this.members].map(({ sender }) => sender.backlog));
  }

  meet(contacts: readonly Contact[]): void {
    const members = new Set(contacts.map((contact) => this.linkTo(contact)));
    for (const link of this.members) if (!members.has(link)) this.part(link, false);
    this.members = members;
    for (const [key, link] of this.links) {
      if (this.links.size <= MAX_CLIENTS) break;
      if (!members.has(link) && this.links.delete(key)) link.sender.stop();
    }
    this.review();
  }

  /** False when too much is waiting. */
  say(text: string): boolean {
    if (this.backlog >= MAX_AHEAD) return false;
    const peers = [...this.members].map(({ peer }) => peer);
    this.wires.tell({ type: 'said', room: DIRECT, peers, text });
    for (const { sender } of this.members) sender.offer(text);
    return true;
  }

  /** A newcomer may speak before the server has introduced it. Unanswered, it will try again. */
  hear({ type, sequence, text }: Packet, from: Address): void {
    const link = this.links.get(formatAddress(from));
    if (!link || !this.members.has(link)) return;
    if (type === 'ack') link.sender.acknowledge(sequence);
    if (type !== 'message') return;
    this.wires.send(numbered({ type: 'ack' }, sequence), from);
    if (!link.receiver.admit(sequence)) return;
    this.wires.tell({ type: 'told', room: DIRECT, from: link.name, peer: link.peer, text });
  }

  private linkTo({ name, address }: Contact): Link {
    const key = formatAddress(address);
    const link = this.links.get(key) ?? this.open(address);
    this.links.set(key, link);
    link.name = name;
    return link;
  }

  private open(address: Address): Link {
    const { host, wires } = this;
    const peer = host.net.nameOf(address);
    const sender = new Sender<string>(host, TERMS, {
      name: `messages to ${peer}`,
      transmit(text, sequence) {
        const content = { type: 'message', isPrivate: true, isDirect: true, text } as const;
        wires.send(numbered(content, sequence), address);
      },
      delivered: () => {
        wires.tell({ type: 'confirmed', peer, room: DIRECT });
        this.review();
      },
      gaveUp: () => {
        this.part(link, true);
        this.review();
      },
    });
    const link = { name: peer, peer, sender, receiver: new Receiver(SEQUENCE_SPACE) };
    return link;
  }

  private part({ name, peer, sender }: Link, lost: boolean): void {
    sender.abandon();
    this.wires.tell({
      type: 'parted',
      peer,
      lost,
      ...(lost && { text: `${name} does not answer` }),
    });
  }

  private review(): void {
    if (this.backlog === 0) this.wires.drained();
  }
}
