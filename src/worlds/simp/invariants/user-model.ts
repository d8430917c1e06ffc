import { quoted } from '../../../actors/printable.js';
import { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import type { Remote, SocketModel } from '../../engines/stop-and-wait/invariants/index.js';
import type { Settings } from '../settings.js';
import { ChatModel } from './chat-model.js';
import { SOMETIMES } from './sometimes.js';
import { parse, type Packet } from './wire.js';

const BUSY = 'User already in another chat';

/** A server or a client, which differ in nothing: at most one chat, and strangers to turn away. */
export class UserModel implements SocketModel {
  private readonly answers: Answers<Packet>;
  /** The names of those whom it has yet to accept or decline, which may take any time. */
  private readonly callers = new Map<string, string>();
  private latest: ChatModel | undefined;

  constructor(
    private readonly end: End,
    private readonly settings: Settings,
  ) {
    this.answers = new Answers(end);
  }

  read(bytes: Buffer, { link, peer }: Remote): void {
    const { answers, callers, chat, end } = this;
    const packet = parse(bytes);
    if (typeof packet === 'string') return end.saw(SOMETIMES.junk);
    const isPartner = chat?.partner.link === link;
    if (packet.kind === 'FIN') callers.delete(link);
    if (packet.kind === 'SYN' && !isPartner && chat?.isCertain) {
      chat.suspect(packet, { link, peer });
      return this.turnAway(link);
    }
    if (packet.kind === 'SYN' && (!isPartner || chat.phase === 'calling' || !chat.isCertain)) {
      callers.set(link, packet.user || (callers.get(link) ?? peer));
    }
    if (isPartner) {
      chat.read(packet);
      if (packet.kind === 'SYN' && chat.phase === 'over') callers.set(link, packet.user || peer);
    } else if (packet.kind === 'FIN') answers.expect(`ACK to ${link}`, end.isOurs);
    else if (packet.kind === 'chat' && !callers.has(link)) {
      end.saw(SOMETIMES.stranger);
      answers.expect(`FIN to ${link}`, end.isOurs);
    }
  }

  send(bytes: Buffer, to: Remote): void {
    const { answers, end } = this;
    const { link, peer } = to;
    const packet = parse(bytes);
    if (typeof packet === 'string') return end.violate('wire-format', `sent ${packet}`);
    const chat = this.chat?.partner.link === link ? this.chat : undefined;
    this.checkName(packet.user);
    switch (packet.kind) {
      case 'SYN':
      case 'SYN + ACK':
        return this.sendHandshake(packet, to, chat);
      case 'ACK':
        return answers.mustGive(packet, `ACK ${packet.sequence} to ${link}`, `ACK to ${link}`);
      case 'chat':
        if (chat) return chat.sendChat(packet);
        return end.violate('one-chat', `sent a message to ${peer}, who is not its partner`);
      case 'ERR':
        if (answers.give(packet, `ERR to ${link}`) || !packet.text.includes(BUSY)) return;
        if (this.chat || [...this.callers.keys()].some((other) => other !== link)) return;
        return end.violate('one-chat', `told ${peer} that it is busy, but is in no chat`);
      case 'FIN':
        this.callers.delete(link);
        if (!answers.give(packet, `FIN to ${link}`)) chat?.sendFin(packet);
    }
  }

  private get chat(): ChatModel | undefined {
    return this.latest?.phase === 'over' ? undefined : this.latest;
  }

  private turnAway(link: string): void {
    const { answers, end } = this;
    // The spec leaves open whether one who is still shaking hands is in a chat.
    const isOwed = end.isOurs || this.chat?.phase === 'chatting';
    end.saw(SOMETIMES.busy);
    answers.expect(`ERR to ${link}`, isOwed, ({ text }) => {
      if (!text.includes(BUSY)) end.violate('answers', `said ${quoted(text)} for ${quoted(BUSY)}`);
    });
    answers.expect(`FIN to ${link}`, isOwed);
  }

  private sendHandshake(packet: Packet, to: Remote, same: ChatModel | undefined): void {
    const { end, chat } = this;
    const name = this.callers.get(to.link);
    const isCalled = packet.kind === 'SYN + ACK' && this.callers.delete(to.link);
    const goesOn =
      packet.kind === 'SYN' ? same?.phase === 'calling' : !isCalled || same?.isCertain === true;
    if (same && goesOn) return same.sendHandshake(packet);
    if (chat?.isCertain) {
      end.violate('one-chat', `began a chat with ${to.peer} during one with ${chat.partner.peer}`);
    } else if (packet.kind === 'SYN + ACK' && !isCalled) {
      end.violate('handshake', `sent SYN + ACK to ${to.peer}, who had not called`);
    }
    chat?.close();
    this.latest = new ChatModel(end, this.answers, to, this.settings.timeout, name);
    this.latest.sendHandshake(packet);
  }

  private checkName(user: string): void {
    const { end } = this;
    const name = this.settings.user ?? end.host.slice(-32);
    if (end.isOurs && user !== name) end.violate('wire-format', `signed as ${quoted(user)}`);
  }
}
