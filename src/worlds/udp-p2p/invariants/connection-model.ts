import type { Alarm } from '../../engines/stop-and-wait/invariants/agenda.js';
import { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import { FILE } from './folder-checker.js';
import { KeepAliveChecker } from './keep-alive-checker.js';
import type { Link } from './link.js';
import { ReceiverModel } from './receiver-model.js';
import { SenderModel } from './sender-model.js';
import { SOMETIMES } from './sometimes.js';
import { after, FLAG, has, RESEND_MS, type Packet } from './wire.js';

/** How our nodes repeat what the spec sends once: how often, and for how long. */
const HANDSHAKE = { everyMs: 1000, forMs: 60_000 };
const CLOSE = { everyMs: RESEND_MS, forMs: 2000 };

type State =
  | { readonly phase: 'closed' | 'closing'; readonly sinceMs: number }
  | { readonly phase: 'opening'; readonly sinceMs: number; hasAnswered: boolean }
  | Open;

interface Open {
  readonly phase: 'open';
  readonly receiver: ReceiverModel;
  readonly texts: SenderModel;
  readonly files: SenderModel;
  readonly keepAlive: KeepAliveChecker;
}

/** One node's side of its connections with one address: handshake, answers and close. */
export class ConnectionModel {
  private state: State = { phase: 'closed', sinceMs: -Infinity };
  private readonly answers: Answers<Packet>;
  /** The numbers of the two SYNs. */
  private mine = 0;
  private theirs = 0;
  private repeat: Alarm | undefined;

  constructor(private readonly link: Link) {
    this.answers = new Answers(link.end);
  }

  read(packet: Packet): void {
    const { kind, ack } = packet;
    const { state } = this;
    if (packet.isDamaged) return this.readDamaged(packet);
    if (kind === 'SYN') return this.readSyn(packet);
    if (kind === 'SYN-ACK') return this.readSynAck(packet);
    if (kind === 'FIN') return this.readFin(packet);
    if (state.phase === 'opening' && state.hasAnswered && packet.flags === FLAG.ACK) {
      if (ack === after(this.mine) && this.isWithin(state.sinceMs, HANDSHAKE)) this.open();
    }
    const isStranger = state.phase === 'closed' && state.sinceMs === -Infinity;
    if (isStranger && kind && kind !== 'ACK' && kind !== 'ERR')
      this.repeat ??= this.link.service.surprised(this.link.peer);
    if (state.phase !== 'open' || !kind) return;
    state.keepAlive.heard();
    if (kind === 'heartbeat') this.expect('ACK 0', true);
    else if (kind === 'ACK' || kind === 'ERR') senderOf(state, packet).read(packet);
    else state.receiver.read(packet);
  }

  send(packet: Packet): void {
    const { answers, state } = this;
    const { end, peer } = this.link;
    const { kind, ack } = packet;
    if (kind === 'SYN' || kind === 'SYN-ACK') this.sendSyn(packet);
    else if (kind === 'FIN') this.sendFin(packet);
    else if (kind === 'ACK' || kind === 'ERR')
      answers.mustGive(packet, `${kind} ${ack} to ${peer}`);
    else if (state.phase !== 'open')
      end.violate('handshake', `sent a ${kind} while ${state.phase}`);
    else if (kind !== 'heartbeat') senderOf(state, packet).send(packet);
    // The spec gives the answer to a heartbeat no shape, so it may be another.
    else if (end.isOurs || !answers.give(packet, `ACK 0 to ${peer}`))
      state.keepAlive.sendHeartbeat();
  }

  /** A user may call a handshake off, which takes no packet. */
  parted({ peer, lost }: { peer: string; lost: boolean }): void {
    if (peer === this.link.peer && !lost && this.state.phase === 'opening') this.repeat?.cancel();
  }

  private readDamaged(packet: Packet): void {
    const { state } = this;
    if (has(packet, FLAG.ERR)) return;
    if (state.phase === 'open') state.keepAlive.heard();
    this.expect(`ERR ${packet.sequence}`, state.phase === 'open', () =>
      this.link.end.saw(SOMETIMES.damaged),
    );
  }

  private readSyn({ sequence }: Packet): void {
    const { state } = this;
    const { end } = this.link;
    if (state.phase === 'opening' && !state.hasAnswered) end.saw(SOMETIMES.crossed);
    if (state.phase === 'open' && sequence !== this.theirs) {
      end.saw(SOMETIMES.restarted);
      this.enter({ phase: 'opening', sinceMs: end.agenda.nowMs, hasAnswered: false });
    }
    const isClosing =
      (state.phase === 'closed' || state.phase === 'closing') &&
      this.isWithin(state.sinceMs, CLOSE, true);
    // A FIN may take its place, from a node that takes no more callers.
    this.expect('SYN-ACK', !isClosing, ({ kind, ack }) => {
      this.theirs = sequence;
      if (kind === 'FIN' && state.phase === 'closed' && !isClosing)
        this.link.service.refused(this.link.peer);
      if (kind === 'FIN' || ack === after(sequence)) return;
      end.violate('handshake', `answered SYN ${sequence} with the ack ${ack}`);
    });
  }

  private readSynAck({ sequence, ack }: Packet): void {
    const { state } = this;
    const name = `ACK ${after(sequence)}`;
    if (state.phase === 'open' && sequence === this.theirs) this.expect(name, true);
    if (state.phase !== 'opening' || ack !== after(this.mine)) return;
    this.expect(name, this.isWithin(state.sinceMs, HANDSHAKE), () => {
      this.theirs = sequence;
      this.open();
    });
  }

  private readFin({ sequence }: Packet): void {
    const { phase } = this.state;
    this.expect(`ACK ${sequence}`, phase === 'open');
    if (phase === 'open') this.expect(`FIN ${after(sequence)}`, true);
    if (phase !== 'closed') this.enter({ phase: 'closed', sinceMs: this.link.end.agenda.nowMs });
  }

  private sendSyn(packet: Packet): void {
    const { end, peer } = this.link;
    const isAnswer = packet.kind === 'SYN-ACK';
    const isAskedFor = isAnswer && this.answers.give(packet, `SYN-ACK to ${peer}`);
    let { state } = this;
    if (state.phase === 'open' && isAskedFor) return;
    if (state.phase === 'open') state.keepAlive.giveUp();
    if (isAnswer && !isAskedFor && !(state.phase === 'opening' && state.hasAnswered)) {
      end.violate('handshake', `sent SYN-ACK to ${peer}, who had not called`);
    }
    const isOver = state.phase === 'opening' && !this.isWithin(state.sinceMs, HANDSHAKE);
    if (state.phase !== 'opening' || (isOver && packet.sequence !== this.mine)) {
      state = this.enter({ phase: 'opening', sinceMs: end.agenda.nowMs, hasAnswered: false });
    }
    state.hasAnswered = isAnswer;
    this.mine = packet.sequence;
    this.awaitRepeat(`${packet.kind}`, state.sinceMs, HANDSHAKE);
  }

  private sendFin(packet: Packet): void {
    const { end, peer } = this.link;
    const names = [`FIN ${packet.sequence}`, 'FIN', 'SYN-ACK'].map((name) => `${name} to ${peer}`);
    const sinceMs = end.agenda.nowMs;
    this.answers.give(packet, ...names);
    if (this.state.phase === 'open') this.enter({ phase: 'closing', sinceMs });
    if (this.state.phase === 'opening') this.enter({ phase: 'closed', sinceMs });
    if (this.state.phase === 'closing') this.awaitRepeat('FIN', this.state.sinceMs, CLOSE);
  }

  private awaitRepeat(name: string, sinceMs: number, { everyMs, forMs }: typeof CLOSE): void {
    const { end, peer } = this.link;
    this.repeat?.cancel();
    if (!end.isOurs || end.agenda.mayHavePassed(forMs - everyMs, sinceMs)) return;
    this.repeat = end.whenLate(everyMs, () =>
      end.miss('resends', `sent ${peer} no further ${name}`),
    );
  }

  /** With `orLate`, a timer that is a little late counts too. */
  private isWithin(sinceMs: number, { forMs }: typeof CLOSE, orLate = false): boolean {
    const { nowMs, slackMs } = this.link.end.agenda;
    return nowMs < sinceMs + forMs + (orLate ? slackMs : 0);
  }

  private open(): void {
    const { link, answers } = this;
    const agreed = { size: Infinity };
    const texts = new SenderModel(link, answers, agreed);
    const files = new SenderModel(link, answers, agreed, FILE);
    const receiver = new ReceiverModel(link, answers, this.theirs, (size) => (agreed.size = size));
    const keepAlive = new KeepAliveChecker(link, () => texts.isBusy || files.isBusy);
    this.enter({ phase: 'open', receiver, texts, files, keepAlive });
    link.service.open++;
    link.service.connected(link.peer);
  }

  private enter<S extends State>(next: S): S {
    const { state } = this;
    this.repeat?.cancel();
    if (state.phase === 'open') {
      this.link.service.open--;
      for (const part of [state.texts, state.files, state.keepAlive]) part.stop();
      if (state.receiver.isInFile) this.link.end.saw(SOMETIMES.cutOff);
    }
    this.state = next;
    return next;
  }

  private expect(name: string, isOwed: boolean, onGiven?: (packet: Packet) => void): void {
    this.answers.expect(`${name} to ${this.link.peer}`, isOwed, onGiven);
  }
}

function senderOf({ texts, files }: Open, packet: Packet): SenderModel {
  return has(packet, FLAG.FTR) ? files : texts;
}
