import type { Entry } from '../../actors/journal.js';
import { DeliveryModel } from '../engines/rooms/invariants/delivery-model.js';
import { NO_LIMITS, Rooms } from '../engines/rooms/rooms.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import { receipts } from '../engines/stop-and-wait/receipts.js';
import { Receiver } from '../engines/stop-and-wait/receiver.js';
import type { Checker, RunInfo, Violate } from '../world.js';
import { SEQUENCE_SPACE, type Message, type Packet } from './codec.js';
import { DIRECT, isPush, PRIVATE, PUBLIC } from './rules.js';
import type { Settings } from './settings.js';

/** A client, as the server's traffic shows it. */
class Visit {
  name = '';
  readonly requests = new Receiver(SEQUENCE_SPACE);
  /** The request that the server has yet to answer. */
  request: Packet | undefined;
  /** The number of the push that the client has yet to acknowledge. */
  push: number | undefined;
  consents = false;
}

/** Works out from the server's traffic who is owed what, and holds the clients' screens to it. */
class Auditor {
  private readonly ledger: DeliveryModel;
  private readonly rooms = new Rooms<string>({ ...NO_LIMITS, lasting: false });
  private readonly visits = new Map<string, Visit>();
  /** Each pair that has shared a private chat. */
  private readonly acquainted = new Set<string>();

  constructor(
    private readonly groupLimit: number,
    private readonly violate: Violate,
  ) {
    this.ledger = new DeliveryModel(violate);
  }

  serverHeard(peer: string, packet: Packet): void {
    const visit = this.visitOf(peer);
    const { type, sequence } = packet;
    if (type === 'ack' && visit.push === sequence) visit.push = undefined;
    if (type === 'ack' || !visit.requests.admit(sequence)) return;
    visit.request = packet;
    if (type === 'accept' || type === 'chooseMode') visit.consents = true;
  }

  serverSent(peer: string, packet: Packet, nowMs: number): void {
    const visit = this.visitOf(peer);
    const { request } = visit;
    if (isPush(packet)) return void (visit.push = packet.sequence);
    visit.request = undefined;
    if (request?.type !== 'message' || packet.type !== 'ack') return;
    const [room = PUBLIC] = this.rooms.roomsOf(peer);
    if (request.isPrivate === (room === PUBLIC)) {
      this.violate('nobody-else', `a message of ${peer} for another room was let into ${room}`);
    }
    const parcel = {
      from: visit.name,
      room: room === PUBLIC ? PUBLIC : PRIVATE,
      text: request.text,
    };
    for (const other of this.rooms.othersIn(room, peer)) this.ledger.expect(other, parcel, nowMs);
  }

  serverNoted(peer: string, note: Note): void {
    if (note.type === 'named') this.visitOf(peer).name = note.name;
    else if (note.type === 'left') this.rooms.leave(note.room, peer);
    else if (note.type === 'joined') this.join(peer, note.room);
    else if (note.type === 'gone') this.dismiss(peer);
  }

  clientNoted(host: string, note: Note): void {
    if (note.type !== 'told') return;
    if (note.room !== DIRECT) this.ledger.deliver(host, note);
    else if (!this.acquainted.has(`${host} ${note.peer}`)) {
      this.violate('nobody-else', `${host} heard ${note.from}, with whom it shares no chat`);
    }
  }

  /** A server with nothing in flight to a client claims that it has delivered everything. */
  dismiss(peer: string): void {
    if (this.visitOf(peer).push === undefined) this.ledger.checkDue(Infinity, peer);
    this.ledger.excuse(peer);
    this.rooms.leaveAll(peer);
    this.visits.delete(peer);
  }

  dismissAll(): void {
    for (const peer of [...this.visits.keys()]) this.dismiss(peer);
  }

  private join(peer: string, room: string): void {
    if (this.rooms.roomsOf(peer).size > 0) this.violate('one-room', `${peer} is in two rooms`);
    this.rooms.join(room, peer);
    if (room === PUBLIC) return;
    const visit = this.visitOf(peer);
    const others = this.rooms.othersIn(room, peer);
    if (!visit.consents) this.violate('consent', `${peer} was put in ${room} unasked`);
    if (others.length >= this.groupLimit) this.violate('group-limit', `${room} is overfull`);
    visit.consents = false;
    for (const other of others) this.acquainted.add(`${peer} ${other}`).add(`${other} ${peer}`);
  }

  private visitOf(peer: string): Visit {
    const visit = this.visits.get(peer) ?? new Visit();
    this.visits.set(peer, visit);
    return visit;
  }
}

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const auditor = new Auditor(runInfo.settings.groupLimit, violate);
  const direct = receipts(runInfo, violate);
  const atServer = (entry: Entry<Message, Note>): void => {
    if (entry.type === 'note') auditor.serverNoted(entry.note.peer ?? '', entry.note);
    else if (entry.type === 'stop') auditor.dismissAll();
    else if (!('message' in entry) || entry.message.type === 'malformed') return;
    else if (entry.type === 'heard') auditor.serverHeard(entry.peer, entry.message);
    else auditor.serverSent(entry.peer, entry.message, entry.t);
  };
  return {
    see(entry) {
      if (entry.host === 'server') return atServer(entry);
      direct.see(entry);
      if (entry.type === 'note') auditor.clientNoted(entry.host, entry.note);
    },
    end: () => auditor.dismissAll(),
  };
}
