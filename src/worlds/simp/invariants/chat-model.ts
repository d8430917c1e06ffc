import type { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import { FEWEST_TRIES, Flight } from '../../engines/stop-and-wait/invariants/flight.js';
import type { Remote } from '../../engines/stop-and-wait/invariants/index.js';
import { SOMETIMES } from './sometimes.js';
import type { Packet } from './wire.js';

const OUR_TRIES = 8;

/** One user's side of a chat, from its SYN or its SYN + ACK on. */
export class ChatModel {
  phase: 'calling' | 'accepting' | 'chatting' | 'closing' | 'over' = 'calling';
  private flight: Flight<Packet> | undefined;
  /** The user may have given the chat up, which takes no packet. */
  private isDoubtful = false;
  private lastSent: number | undefined;
  private lastTaken: number | undefined;

  constructor(
    private readonly end: End,
    private readonly answers: Answers<Packet>,
    readonly partner: Remote,
    private readonly timeoutMs: number,
    /** The name in the partner's latest header that had one. */
    private name = partner.peer,
  ) {}

  /** Whether the user must still be in this chat. Another's program need not await its last ACK. */
  get isCertain(): boolean {
    if (this.isDoubtful || this.flight?.mayBeAbandoned) return false;
    return this.phase !== 'over' && (this.phase !== 'closing' || this.end.isOurs);
  }

  read(packet: Packet): void {
    const { answers, end, phase, isCertain } = this;
    const { link } = this.partner;
    this.isDoubtful = !isCertain;
    this.name = packet.user || this.name;
    switch (packet.kind) {
      case 'SYN':
        if (phase === 'calling') end.saw(SOMETIMES.crossed);
        return answers.expect(`SYN + ACK to ${link}`, false);
      case 'SYN + ACK':
        return answers.expect(`ACK to ${link}`, isCertain && phase === 'calling', () =>
          this.goOn(),
        );
      case 'ACK':
        return this.readAck(packet);
      case 'chat':
        return this.readChat(packet, isCertain);
      case 'ERR':
        if (phase === 'calling') this.isDoubtful = true;
        return;
      case 'FIN':
        if (phase === 'calling' && isCertain) end.saw(SOMETIMES.declined);
        answers.expect(`ACK to ${link}`, isCertain && phase === 'chatting');
        return this.close();
    }
  }

  sendHandshake(packet: Packet): void {
    const isAskedFor = this.answers.give(packet, `${packet.kind} to ${this.partner.link}`);
    if (this.flight?.packet.kind === packet.kind) return this.flight.resend(isAskedFor);
    if (this.phase === 'chatting' || this.phase === 'closing') return;
    this.phase = packet.kind === 'SYN' ? 'calling' : 'accepting';
    this.launch(packet);
  }

  sendChat(packet: Packet): void {
    const { end, flight, lastSent } = this;
    const { sequence, text } = packet;
    if (this.phase !== 'chatting') {
      return end.violate('handshake', `sent a message while it was ${this.phase}`);
    }
    this.isDoubtful = false;
    if (flight?.packet.sequence === sequence && flight.packet.text === text) {
      end.saw(SOMETIMES.resent);
      return flight.resend();
    }
    const first = end.isOurs ? 0 : sequence;
    if (flight || sequence !== (lastSent === undefined ? first : 1 - lastSent)) {
      end.violate('stop-and-wait', `sent a new message as ${sequence} out of turn`);
    }
    this.lastSent = sequence;
    end.deliveries.sent({ from: end.host, to: this.partner.peer }, text);
    this.launch(packet);
  }

  sendFin(packet: Packet): void {
    const { phase } = this;
    if (phase === 'calling' || phase === 'accepting') return this.close();
    this.phase = 'closing';
    // A user who has given up answers whatever comes with FIN, and that is no resend.
    if (this.isDoubtful) return;
    if (phase === 'closing' && this.flight?.packet.kind === 'FIN') this.flight.resend();
    else this.launch(packet);
  }

  close(): void {
    this.phase = 'over';
    this.land();
  }

  private readAck({ sequence }: Packet): void {
    const { end, flight } = this;
    if (this.phase === 'accepting') return this.open();
    if (this.phase === 'calling' || flight?.packet.sequence !== sequence) return;
    if (this.phase === 'closing') return this.close();
    if (!this.isDoubtful) end.deliveries.acknowledged({ from: end.host, to: this.partner.peer });
    this.land();
  }

  private readChat({ sequence, text }: Packet, isCertain: boolean): void {
    const { end, partner, phase } = this;
    if (phase === 'calling') return;
    const isOwed = isCertain && (phase === 'chatting' || end.isOurs);
    this.answers.expect(`ACK ${sequence} to ${partner.link}`, isOwed, () => {
      if (phase === 'accepting') end.saw(SOMETIMES.standIn);
      this.goOn();
      if (sequence === this.lastTaken) return end.saw(SOMETIMES.copy);
      this.lastTaken = sequence;
      end.take(partner.peer, text, undefined, { from: this.name, text });
    });
  }

  /** The user has acknowledged its partner, so it is still in the chat. */
  private goOn(): void {
    this.isDoubtful = false;
    this.open();
  }

  private open(): void {
    if (this.phase !== 'calling' && this.phase !== 'accepting') return;
    this.phase = 'chatting';
    this.land();
  }

  /** The spec asks for messages to be resent, and is silent on the rest. */
  private launch(packet: Packet): void {
    const { end } = this;
    const fewest = packet.kind === 'chat' ? FEWEST_TRIES : 1;
    this.land();
    this.flight = new Flight(end, packet, `${packet.kind} ${packet.sequence}`, {
      resendMs: this.timeoutMs,
      tries: () => (end.isOurs ? OUR_TRIES : fewest),
      onAbandoned: () => end.saw(SOMETIMES.abandoned),
    });
  }

  private land(): void {
    this.flight?.settle();
    this.flight = undefined;
  }
}
