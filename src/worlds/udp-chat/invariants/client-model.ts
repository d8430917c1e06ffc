import { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import type { Remote, SocketModel } from '../../engines/stop-and-wait/invariants/index.js';
import { OutgoingModel } from './outgoing-model.js';
import { SOMETIMES } from './sometimes.js';
import { isLater, isPush, isRequest, linesOf, parse, TYPE, type Packet } from './wire.js';

const DIRECT = 'direct';

/** Another member of its decentralised chat. */
interface Contact {
  name: string;
  outgoing?: OutgoingModel;
  lastTaken?: number;
}

/** A client. It may ask for anything, but must number, resend and acknowledge as the spec says. */
export class ClientModel implements SocketModel {
  private readonly answers: Answers<Packet>;
  private readonly requests: OutgoingModel;
  private isConnected = false;
  /** The server has said that it does not know this client, which may then give up at once. */
  private isForgotten = false;
  /** News of the chat that it has quit may still come, and binds it to nothing. */
  private hasQuit = false;
  private lastPush: number | undefined;
  /** By address. */
  private contacts = new Map<string, Contact>();

  constructor(private readonly end: End) {
    this.answers = new Answers(end);
    this.requests = new OutgoingModel(end, 'server', { isBound: () => !this.isForgotten });
  }

  read(bytes: Buffer, from: Remote): void {
    const packet = parse(bytes);
    if (typeof packet === 'string') return;
    if (this.requests.flight?.mayBeAbandoned) this.isConnected = false;
    if (from.peer !== 'server') return this.readDirect(packet, from);
    if (isPush(packet)) {
      const name = ackName(packet, from.link);
      return this.answers.expect(name, this.isListening, () => this.takePush(packet));
    }
    const request = this.requests.answer(packet.sequence);
    if (request?.type === TYPE.connect) this.isConnected ||= packet.type === TYPE.ack;
    else if (request && packet.type === TYPE.connectInvalid) {
      this.isConnected = false;
      this.isForgotten = true;
    }
  }

  send(bytes: Buffer, to: Remote): void {
    const { end } = this;
    const packet = parse(bytes);
    if (typeof packet === 'string') return end.violate('wire-format', `sent ${packet}`);
    const { type } = packet;
    if (type === TYPE.ack) return this.answers.mustGive(packet, ackName(packet, to.link));
    if (to.peer !== 'server') return this.sendDirect(packet, to);
    if (!isRequest(packet)) return end.violate('wire-format', `sent type ${type}, as servers do`);
    if (!this.requests.send(packet)) return;
    if (type === TYPE.accept || type === TYPE.refuse) {
      this.answers.give(packet, ackName(packet, to.link));
    } else if (type === TYPE.connect) this.connect();
    else if (type === TYPE.quit) this.hasQuit = true;
    else if (type === TYPE.disconnect) this.isConnected = false;
  }

  /** A server that had forgotten it counts afresh, and knows of no chat. */
  private connect(): void {
    if (!this.isForgotten) return;
    this.isForgotten = this.hasQuit = false;
    this.lastPush = undefined;
    this.meet('');
  }

  private get isListening(): boolean {
    return this.isConnected && !this.requests.flight?.mayBeAbandoned;
  }

  /** A quit may be waiting behind the request in flight. */
  private get isInChat(): boolean {
    return this.isConnected && !this.hasQuit && !this.requests.flight;
  }

  private takePush({ type, sequence, text, isPrivate }: Packet): void {
    if (!isLater(sequence, this.lastPush)) return;
    this.lastPush = sequence;
    if (type === TYPE.broadcast) {
      const [, said = text, from = '?'] = /^(.*)\r\n(.*)$/s.exec(text) ?? [];
      const room = isPrivate ? 'private' : 'public';
      this.end.take('server', text, undefined, { from, room, text: said });
    } else if (type === TYPE.invitationValid) this.meet(text);
    else if (type === TYPE.close || type === TYPE.invite) {
      this.meet('');
      this.hasQuit = false;
    }
  }

  private meet(roster: string): void {
    const former = this.contacts;
    this.contacts = new Map(
      linesOf(roster).map((line) => {
        const [link = '', ...words] = line.split(' ');
        return [link, Object.assign(former.get(link) ?? {}, { name: words.join(' ') })];
      }),
    );
    for (const [link, { outgoing }] of former) if (!this.contacts.has(link)) outgoing?.settle();
  }

  private readDirect(packet: Packet, { link, peer }: Remote): void {
    const { end } = this;
    const { type, sequence, text } = packet;
    const contact = this.contacts.get(link);
    if (!contact) return;
    if (type === TYPE.ack && contact.outgoing?.answer(sequence)) {
      end.deliveries.acknowledged({ from: end.host, to: peer, room: DIRECT });
    }
    if (type !== TYPE.message) return;
    this.answers.expect(ackName(packet, link), this.isInChat, () => {
      if (!isLater(sequence, contact.lastTaken)) return;
      contact.lastTaken = sequence;
      end.saw(SOMETIMES.direct);
      end.take(peer, text, DIRECT, { from: contact.name, room: DIRECT, text });
    });
  }

  private sendDirect(packet: Packet, { link, peer }: Remote): void {
    const { end } = this;
    const contact = this.contacts.get(link);
    if (!contact || packet.type !== TYPE.message) {
      return end.violate('nobody-else', `sent type ${packet.type} to ${peer} outside a chat`);
    }
    contact.outgoing ??= new OutgoingModel(end, peer, { isBound: () => this.isInChat });
    if (!contact.outgoing.send(packet)) return;
    end.deliveries.sent({ from: end.host, to: peer, room: DIRECT }, packet.text);
  }
}

function ackName({ sequence }: Packet, link: string): string {
  return `ACK #${sequence} to ${link}`;
}
