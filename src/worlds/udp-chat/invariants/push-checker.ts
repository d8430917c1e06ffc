import { quoted } from '../../../actors/printable.js';
import { remember } from '../../engines/recent.js';
import type { Alarm } from '../../engines/stop-and-wait/invariants/agenda.js';
import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import { OutgoingModel } from './outgoing-model.js';
import { SOMETIMES } from './sometimes.js';
import { linesOf, TYPE, type Packet } from './wire.js';

const COUNT_MS = 30_000;
const MAX_REMEMBERED = 64;
/** What others may have waiting for a client: in all, before the part kept for newcomers, and each. */
const [MAX_WAITING, MAX_UNRESERVED, MAX_FROM_ONE] = [2048, 1844, 256];
const MISSED: Push = {
  type: TYPE.broadcast,
  text: 'vous lisez trop lentement, des messages sont perdus\r\nserveur, avis',
};

/** What a client is owed. A broadcast or an invitation has the address of its author. */
export interface Push {
  readonly type: number;
  readonly text: string;
  readonly isPrivate?: boolean;
  readonly isDirect?: boolean;
  readonly author?: string;
}

const show = ({ type, text }: Push): string => `type ${type} ${quoted(text, 60)}`;
const sorted = (text: string): string => linesOf(text).sort().join('\n');

/** Holds what the server sends to one client unasked to what that client is owed, in order. */
export class PushChecker {
  readonly outgoing: OutgoingModel;
  private readonly owed: Push[] = [];
  private readonly earlier: Push[] = [];
  private current: Push | undefined;
  /** The lines that further pages of a list must bring. */
  private unlisted: string[] = [];
  private alarm: Alarm | undefined;

  constructor(
    private readonly end: End,
    private readonly peer: string,
    onAbandoned: () => void,
  ) {
    this.outgoing = new OutgoingModel(end, peer, { onAbandoned });
    this.watch();
  }

  owe(push: Push): void {
    if (this.owed.push(push) === 1) this.watch();
  }

  oweLines(lines: readonly string[]): void {
    this.unlisted.push(...lines);
    this.watch();
  }

  waitingFrom(author: string): number {
    return this.waiting.filter((push) => push.author === author).length;
  }

  hasRoomFor(author: string): boolean {
    const own = this.waitingFrom(author);
    const all = this.waiting.filter((push) => push.author !== undefined).length;
    return own < MAX_FROM_ONE && all < (own > 0 ? MAX_UNRESERVED : MAX_WAITING);
  }

  /** It must be told, unless that news is already on its way. */
  miss(): void {
    this.end.saw(SOMETIMES.missed);
    if (!this.waiting.includes(MISSED)) this.owe(MISSED);
  }

  send(packet: Packet): void {
    if (!this.outgoing.send(packet)) return;
    this.watch();
    if (packet.type === TYPE.count) return;
    if (packet.type === TYPE.list) return this.sendPage(packet);
    if (packet.type === TYPE.broadcast) this.end.deliveries.sent(this.route, packet.text);
    const [due] = this.owed;
    if (!due || !this.fits(packet, due)) return this.blame(packet, due);
    this.current = this.owed.shift();
    remember(this.earlier, due, MAX_REMEMBERED);
  }

  acknowledge(sequence: number): void {
    const packet = this.outgoing.answer(sequence);
    if (!packet) return;
    if (packet.type === TYPE.broadcast) this.end.deliveries.acknowledged(this.route);
    this.current = undefined;
    this.watch();
  }

  close(): void {
    this.outgoing.settle();
    this.alarm?.cancel();
  }

  private get waiting(): Push[] {
    return this.current ? [this.current, ...this.owed] : this.owed;
  }

  private get route(): { from: string; to: string } {
    return { from: this.end.host, to: this.peer };
  }

  private fits(packet: Packet, { type, text, isPrivate = false, isDirect = false }: Push): boolean {
    if (packet.type !== type) return false;
    const isPlain = packet.isPrivate === isPrivate && packet.isDirect === isDirect;
    if (this.end.isOurs && !isPlain) return false;
    if (type === TYPE.invitationValid) return sorted(packet.text) === sorted(text);
    return packet.text === text || (type !== TYPE.broadcast && !this.end.isOurs);
  }

  private blame(packet: Packet, due: Push | undefined): void {
    const { end } = this;
    const fits = (push: Push): boolean => this.fits(packet, push);
    const sent = `sent ${this.peer} ${show(packet)}`;
    if (due && this.owed.some(fits)) end.violate('in-order', `${sent} before ${show(due)}`);
    else if (packet.type === TYPE.broadcast && this.earlier.some(fits)) {
      end.violate('once', `${sent} again`);
    } else if (due?.type === packet.type) end.violate('intact', `${sent} for ${show(due)}`);
    else if (packet.type === TYPE.broadcast)
      end.violate('nobody-else', `${sent}, not meant for it`);
    else if (packet.type === TYPE.invitationValid) end.violate('consent', `${sent} unasked`);
    else end.violate('one-room', `${sent}, which does not fit the room that it is in`);
  }

  private sendPage({ text }: Packet): void {
    for (const line of linesOf(text)) {
      const at = this.unlisted.indexOf(line);
      if (at >= 0) this.unlisted.splice(at, 1);
      else this.end.violate('answers', `listed ${quoted(line)} for ${this.peer}`);
    }
  }

  /** With nothing in flight, what is owed must leave at once, or else a count in its time. */
  private watch(): void {
    const { end, peer } = this;
    const [[due], [line]] = [this.owed, this.unlisted];
    this.alarm?.cancel();
    if (this.outgoing.flight) return;
    this.alarm = end.whenLate(due || line ? 0 : COUNT_MS, () => {
      if (due) end.miss('delivered', `never sent ${peer} ${show(due)}`);
      else if (line) end.miss('answers', `left ${quoted(line)} out of the list for ${peer}`);
      else if (end.isOurs) end.miss('answers', `did not count ${peer} for ${COUNT_MS} ms`);
      this.unlisted = [];
    });
  }
}
