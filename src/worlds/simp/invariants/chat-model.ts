import type { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import { FEWEST_TRIES, Flight } from '../../engines/stop-and-wait/invariants/flight.js';
import type { Remote } from '../../engines/stop-and-wait/invariants/index.js';
import { SOMETIMES } from './sometimes.js';
import type { Packet } from './wire.js';

const OUR_TRIES = 8;
const PROBES = 4;
const FORGOTTEN = 'No such chat; call again';

/** One user's side of a chat, from its SYN or its SYN + ACK on. */
export class ChatModel {
  phase: 'calling' | 'accepting' | 'chatting' | 'closing' | 'over' = 'calling';
  private flight: Flight<Packet> | undefined;
  /** The user may have given the chat up, which takes no packet. */
  private isDoubtful = false;
  /** The partner has said that it knows no such chat, so its FIN calls for a new one. */
  private isForgotten = false;
  /** Since when it has asked a silent partner for an ACK. */
  private probedMs: number | undefined;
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
    if (this.end.agenda.mayHavePassed(PROBES * this.timeoutMs, this.probedMs ?? Infinity))
      return false;
    return this.phase !== 'over' && (this.phase !== 'closing' || this.end.isOurs);
  }

  read(packet: Packet): void {
    const { answers, end, phase, isCertain } = this;
    const { link } = this.partner;
    this.isDoubtful = !isCertain;
    if (packet.kind === 'ACK' || packet.kind === 'chat') this.probedMs = undefined;
    const isNamed = (packet.user || this.name) === this.name;
    this.name = packet.user || this.name;
    switch (packet.kind) {
      case 'SYN':
        if (phase === 'chatting' || phase === 'closing') return this.readRestart(isNamed);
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
        this.isForgotten ||= packet.text === FORGOTTEN && this.flight?.packet.kind === 'chat';
        return;
      case 'FIN':
        if (this.isForgotten && phase === 'chatting') return this.redial();
        if (phase === 'calling' && isCertain) end.saw(SOMETIMES.declined);
        answers.expect(`ACK to ${link}`, isCertain && phase === 'chatting');
        return this.close();
    }
  }

  /** Somebody is turned away as busy. If it may be the partner on a new port, ours asks the old one. */
  suspect({ user }: Packet, { link }: Remote): void {
    const hostOf = (address: string): string => address.replace(/:\d+$/, '');
    if (user !== this.name || hostOf(link) !== hostOf(this.partner.link)) return;
    if (this.phase !== 'chatting') return;
    this.end.saw(SOMETIMES.probe);
    if (this.probedMs !== undefined || this.isForgotten || !this.end.isCurrent) return;
    this.answers.demand('recovers', `SYN + ACK to ${this.partner.link}`);
  }

  sendHandshake(packet: Packet): void {
    const isAskedFor = this.answers.give(packet, `${packet.kind} to ${this.partner.link}`);
    if (this.flight?.packet.kind === packet.kind) return this.flight.resend(isAskedFor);
    if (this.phase === 'chatting') this.probedMs ??= this.end.agenda.nowMs;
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

  /** The spec does not say what a SYN means in mid-chat. To ours, the partner has restarted. */
  private readRestart(isNamed: boolean): void {
    const { answers, end } = this;
    const name = `SYN + ACK to ${this.partner.link}`;
    if (!end.isCurrent) {
      if (!end.isOurs && this.phase === 'closing') end.loseTrack();
      return answers.expect(name, false, () => end.loseTrack());
    }
    end.saw(SOMETIMES.restart);
    if (this.isDoubtful) return answers.expect(name, false);
    if (this.phase === 'closing' || !isNamed) return this.close();
    this.startAgain('accepting');
    answers.demand('recovers', name);
  }

  private redial(): void {
    const { answers, end } = this;
    if (!end.isCurrent) return end.loseTrack();
    end.saw(SOMETIMES.redial);
    if (this.isDoubtful) return this.close();
    this.startAgain('calling');
    answers.demand('recovers', `SYN to ${this.partner.link}`);
  }

  /** What was not acknowledged is still owed. */
  private startAgain(phase: 'calling' | 'accepting'): void {
    const { end, flight, partner } = this;
    if (flight?.packet.kind === 'chat') {
      end.deliveries.recalled({ from: end.host, to: partner.peer }, flight.packet.text);
    }
    this.land();
    this.phase = phase;
    this.isForgotten = false;
    this.lastSent = this.lastTaken = this.probedMs = undefined;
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
