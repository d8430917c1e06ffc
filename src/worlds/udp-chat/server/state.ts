import { formatAddress, type Address } from '../../../actors/network.js';
import { fits, type Content, type Packet } from '../codec/index.js';
import { CLOSE, formatBroadcast, isName, listPages, parseNames, REPLIES } from '../codec/texts.js';
import { PUBLIC } from '../notes.js';
import { MAX_CLIENTS } from '../rules.js';
import { Chats } from './chats.js';
import { ClientRecord } from './client-record.js';
import { Requests } from './requests.js';

/** The clients of one server. The methods that answer give an ACK or an error, and change nothing. */
export class ServerState {
  /** By id, which is a client's address. */
  readonly clients = new Map<string, ClientRecord>();
  readonly chats = new Chats();
  private readonly byName = new Map<string, ClientRecord>();

  constructor(
    private readonly groupLimit: number,
    private readonly nowMs: () => number,
  ) {}

  add(address: Address): ClientRecord {
    const client = new ClientRecord(formatAddress(address), address, new Requests(this.nowMs));
    this.clients.set(client.id, client);
    return client;
  }

  clientOf(id: string): ClientRecord {
    const client = this.clients.get(id);
    if (!client) throw new Error(`there is no client at ${id}`);
    return client;
  }

  answerConnect(name: string, me?: ClientRecord): Content {
    if (!isName(name)) return REPLIES.badName;
    if ((this.byName.get(name) ?? me) !== me) return REPLIES.nameTaken;
    return !me && this.clients.size >= MAX_CLIENTS ? REPLIES.full : REPLIES.ack;
  }

  /** A second connect from one address takes it back to the public room, and may change its name. */
  register(me: ClientRecord, name: string): void {
    if (this.chats.hasChat(me)) {
      me.push(CLOSE);
      this.chats.leave(me, PUBLIC);
    }
    if (name === me.name) return;
    const isNew = !this.byName.delete(me.name);
    me.name = name;
    this.byName.set(name, me);
    me.note$.next({ type: 'named', name });
    if (isNew) this.chats.move(me, PUBLIC);
  }

  remove(me: ClientRecord, lost: boolean): void {
    this.byName.delete(me.name);
    this.clients.delete(me.id);
    this.chats.leave(me, undefined);
    me.note$.next({ type: 'gone', lost });
  }

  /** The pages of the list of everybody else. */
  listFor(me: ClientRecord): string[] {
    const others = [...this.byName.values()].filter((user) => user !== me);
    return listPages(
      others.map((user) => ({ name: user.name, isPrivate: this.chats.roomOf(user) !== PUBLIC })),
    );
  }

  answerMessage(me: ClientRecord, text: string): Content {
    if (!fits(formatBroadcast(text, me.name))) return REPLIES.tooLong;
    // Whoever is ahead of all its readers is slowed down. A reader that alone is behind misses it.
    const company = this.chats.companyOf(me);
    const isAhead = company.length > 0 && !company.some((other) => other.hasRoomFor(me.id));
    return isAhead ? REPLIES.tooFast : REPLIES.ack;
  }

  relay(me: ClientRecord, { text, isPrivate }: Packet): void {
    const broadcast = { isPrivate, text: formatBroadcast(text, me.name), author: me.id };
    me.note$.next({ type: 'said', room: this.chats.roomOf(me), text });
    for (const other of this.chats.companyOf(me)) other.push({ type: 'broadcast', ...broadcast });
  }

  answerInvite(me: ClientRecord, text: string): Content {
    if (!parseNames(text).every((name) => this.byName.has(name))) return REPLIES.noSuchName;
    return this.inviteesOf(me, text).length < this.groupLimit ? REPLIES.ack : REPLIES.full;
  }

  /** Those whom an invitation names, or with no names everybody who is free. */
  inviteesOf(me: ClientRecord, text: string): ClientRecord[] {
    const named = parseNames(text).flatMap((name) => this.byName.get(name) ?? []);
    const wanted =
      named.length > 0 ? named : this.chats.companyOf(me).filter((each) => this.chats.isFree(each));
    return [...new Set(wanted)].filter((invitee) => invitee !== me);
  }
}
