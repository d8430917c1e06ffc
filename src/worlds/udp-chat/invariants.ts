import type { Entry } from '../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../checker.js';
import { DeliveryModel } from '../engines/rooms/invariants/delivery-model.js';
import { NO_LIMITS, Rooms } from '../engines/rooms/rooms.js';
import { deliveryChecker } from '../engines/stop-and-wait/invariants.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import type { Message, Packet } from './codec/index.js';
import { DIRECT, PRIVATE, PUBLIC } from './notes.js';
import type { Settings } from './settings.js';

/** What the server sends unasked. So is a list with the mode 01, which is a further page. */
const UNASKED = new Set(['broadcast', 'invite', 'invitationValid', 'count', 'close']);

/** Numbers have ten bits, and a new request is up to half of them ahead of the last. */
function isLater(sequence: number, last: number): boolean {
  return ((sequence - last - 1) & 1023) < 512;
}

/** A client, as the server's traffic shows it. */
class ClientModel {
  name = '';
  /** The number of its latest request. */
  sequence: number | undefined;
  /** The request that the server has yet to answer. */
  request: Packet | undefined;
  /** The number of the push that the client has yet to acknowledge. */
  push: number | undefined;
  consents = false;
}

/** Works out from the server's traffic who is owed what, and holds the clients' screens to it. */
class ServerChecker {
  private readonly deliveries: DeliveryModel;
  private readonly rooms = new Rooms<string>({ ...NO_LIMITS, lasting: false });
  private readonly clients = new Map<string, ClientModel>();
  /** Each pair that has shared a private chat. */
  private readonly pairs = new Set<string>();

  constructor(
    private readonly groupLimit: number,
    private readonly violate: Violate,
  ) {
    this.deliveries = new DeliveryModel(violate);
  }

  serverHeard(peer: string, packet: Packet): void {
    const client = this.clientOf(peer);
    const { type, sequence } = packet;
    if (type === 'ack' && client.push === sequence) client.push = undefined;
    if (type === 'ack' || !isLater(sequence, client.sequence ?? sequence - 1)) return;
    client.sequence = sequence;
    client.request = packet;
    if (type === 'accept' || type === 'chooseMode') client.consents = true;
  }

  serverSent(peer: string, packet: Packet, nowMs: number): void {
    const client = this.clientOf(peer);
    const { request } = client;
    const isPush = UNASKED.has(packet.type) || (packet.type === 'list' && packet.isDirect);
    if (isPush) return void (client.push = packet.sequence);
    client.request = undefined;
    if (request?.type !== 'message' || packet.type !== 'ack') return;
    const [room = PUBLIC] = this.rooms.roomsOf(peer);
    if (request.isPrivate === (room === PUBLIC)) {
      this.violate('nobody-else', `a message of ${peer} for another room was let into ${room}`);
    }
    const shownAs = room === PUBLIC ? PUBLIC : PRIVATE;
    const message = { from: client.name, room: shownAs, text: request.text };
    const others = this.rooms.othersIn(room, peer);
    for (const other of others) this.deliveries.expect(other, message, nowMs);
  }

  serverNoted(peer: string, note: Note): void {
    if (note.type === 'named') this.clientOf(peer).name = note.name;
    else if (note.type === 'left') this.rooms.leave(note.room, peer);
    else if (note.type === 'joined') this.join(peer, note.room);
    else if (note.type === 'gone') this.remove(peer);
  }

  clientNoted(host: string, note: Note): void {
    if (note.type !== 'told') return;
    if (note.room !== DIRECT) this.deliveries.deliver(host, note);
    else if (!this.pairs.has(`${host} ${note.peer}`)) {
      this.violate('nobody-else', `${host} heard ${note.from}, with whom it shares no chat`);
    }
  }

  /** A server with nothing in flight to a client claims that it has delivered everything. */
  remove(peer: string): void {
    if (this.clientOf(peer).push === undefined) this.deliveries.checkDue(Infinity, peer);
    this.deliveries.excuse(peer);
    this.rooms.leaveAll(peer);
    this.clients.delete(peer);
  }

  removeAll(): void {
    for (const peer of [...this.clients.keys()]) this.remove(peer);
  }

  private join(peer: string, room: string): void {
    if (this.rooms.roomsOf(peer).size > 0) this.violate('one-room', `${peer} is in two rooms`);
    this.rooms.join(room, peer);
    if (room === PUBLIC) return;
    const client = this.clientOf(peer);
    const others = this.rooms.othersIn(room, peer);
    if (!client.consents) this.violate('consent', `${peer} was put in ${room} unasked`);
    if (others.length >= this.groupLimit) this.violate('group-limit', `${room} is overfull`);
    client.consents = false;
    for (const other of others) this.pairs.add(`${peer} ${other}`).add(`${other} ${peer}`);
  }

  private clientOf(peer: string): ClientModel {
    const client = this.clients.get(peer) ?? new ClientModel();
    this.clients.set(peer, client);
    return client;
  }
}

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const checker = new ServerChecker(runInfo.settings.groupLimit, violate);
  const direct = deliveryChecker(runInfo, violate);
  const atServer = (entry: Entry<Message, Note>): void => {
    if (entry.type === 'note') checker.serverNoted(entry.note.peer ?? '', entry.note);
    else if (entry.type === 'stop') checker.removeAll();
    else if (!('message' in entry) || entry.message.type === 'malformed') return;
    else if (entry.type === 'heard') checker.serverHeard(entry.peer, entry.message);
    else checker.serverSent(entry.peer, entry.message, entry.t);
  };
  return {
    see(entry) {
      if (entry.host === 'server') return atServer(entry);
      direct.see(entry);
      if (entry.type === 'note') checker.clientNoted(entry.host, entry.note);
    },
    end: () => checker.removeAll(),
  };
}
