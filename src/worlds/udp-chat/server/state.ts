import { formatAddress } from '../../../actors/network.js';
import { fits, type Content, type Packet } from '../codec/index.js';
import { formatBroadcast, isName, listPages, parseNames, REPLIES } from '../codec/texts.js';
import { PUBLIC } from '../notes.js';
import { MAX_CLIENTS } from '../rules.js';
import { Chats } from './chats.js';
import type { ClientRecord } from './client-record.js';

/** The clients of one server. A method that returns content has decided the reply. */
export class ServerState {
  readonly byAddress = new Map<string, ClientRecord>();
  readonly chats = new Chats();
  private readonly byName = new Map<string, ClientRecord>();

  constructor(
    private readonly groupLimit: number,
    private readonly log: (text: string) => void,
  ) {}

  /** Why this name cannot be had, if it cannot. */
  refusal(name: string, me?: ClientRecord): Content | undefined {
    if (!isName(name)) return REPLIES.badName;
    if ((this.byName.get(name) ?? me) !== me) return REPLIES.nameTaken;
    return !me && this.byAddress.size >= MAX_CLIENTS ? REPLIES.full : undefined;
  }

  /** A second connect from one address changes its name. */
  register(me: ClientRecord, name: string): Content {
    const refusal = this.refusal(name, me);
    if (refusal) return refusal;
    const isNew = !this.byName.delete(me.name);
    me.name = name;
    this.byName.set(name, me);
    this.byAddress.set(formatAddress(me.address), me);
    me.note({ type: 'named', name });
    if (isNew) this.chats.move(me, PUBLIC);
    this.log(`${name} connected from ${formatAddress(me.address)}`);
    return REPLIES.ack;
  }

  dismiss(me: ClientRecord, lost: boolean): void {
    this.byName.delete(me.name);
    this.byAddress.delete(formatAddress(me.address));
    this.chats.leave(me, undefined);
    me.note({ type: 'gone', lost });
    this.log(`${me.name} ${lost ? 'stopped answering' : 'disconnected'}`);
  }

  /** Replies with the first page, and pushes the others. */
  list(me: ClientRecord): void {
    const users = [...this.byName].flatMap(([name, user]) =>
      user === me ? [] : [{ name, isPrivate: this.chats.roomOf(user) !== PUBLIC }],
    );
    const [first = '', ...others] = listPages(users);
    me.reply({ type: 'list', text: first });
    for (const text of others) me.push({ type: 'list', text, isDirect: true });
  }

  relay(me: ClientRecord, { text, isPrivate }: Packet): Content {
    const content: Content = { type: 'broadcast', isPrivate, text: formatBroadcast(text, me.name) };
    const audience = this.chats.companyOf(me);
    if (!fits(formatBroadcast(text, me.name))) return REPLIES.tooLong;
    if (!audience.every((other) => other.hasRoomFor(me))) return REPLIES.tooFast;
    me.note({ type: 'said', room: this.chats.roomOf(me), text });
    for (const other of audience) other.push(content, me);
    return REPLIES.ack;
  }

  /** Those whom an invitation names, or with no names everybody who is free; or else the error. */
  inviteesFor(me: ClientRecord, text: string): ClientRecord[] | Content {
    const names = parseNames(text);
    const named = names.flatMap((name) => this.byName.get(name) ?? []);
    if (named.length < names.length) return REPLIES.noSuchName;
    const wanted =
      names.length > 0 ? named : this.chats.companyOf(me).filter((each) => this.chats.isFree(each));
    const invitees = [...new Set(wanted)].filter((invitee) => invitee !== me);
    return invitees.length < this.groupLimit ? invitees : REPLIES.full;
  }
}
