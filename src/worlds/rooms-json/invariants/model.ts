import {
  peek,
  type Answer,
  type ClientModel,
  type Duty,
} from '../../engines/rooms/invariants/client-model.js';
import { MAX_ROOMS_EACH, ServerModel } from '../../engines/rooms/invariants/server-model.js';
import type { ChatMessage } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { BITS, type Message } from './reader.js';

type Client = ClientModel<Message>;

const MAX_TEXT_LENGTH = 1024;
const USERNAME = /^(?!SERVER$)[^\s#\p{Cc}]{1,31}$/u;
const ROOM = /^(?!RMS$)[^\s#\p{Cc}]{1,64}$/u;

const answer = (type: keyof typeof BITS): Answer<Message> => ({
  what: `${type} from SERVER`,
  fits: ({ bit, isServers, text }) => bit === BITS[type] && isServers && text !== '',
});
const departure = (from: string, room: string): ChatMessage => ({
  from,
  room,
  text: `${from} has left ${room}`,
});

function split(text: string, separator: string): [string, string] | [] {
  const at = text.indexOf(separator);
  return at < 0 ? [] : [text.slice(0, at), text.slice(at + separator.length)];
}

/** Sections 4, 5 and 7.2 of the spec. */
export class JsonModel extends ServerModel<Settings, Message, Message> {
  /** Then everybody goes, and nobody is told of the others. */
  private isShuttingDown = false;
  private readonly namesakes = new WeakSet<Client>();

  *serve(client: Client, request: Message): Duty<Message> {
    const { bit, username, text: room } = request;
    if (bit === undefined) return yield* this.rejects(client);
    if (!client.name && !USERNAME.test(username)) {
      this.saw('a bad username is turned away');
      return this.dismiss(client, this.keepsToPage);
    }
    if (!client.name && this.settings.uniqueNames && this.named(username).length > 0) {
      if (this.isFair) return this.dismiss(client);
      // The spec delivers to namesakes, and its section 8 lets a server enforce unique names.
      client.mayBeClosed ||= !this.keepsToPage;
      this.namesakes.add(client);
    }
    if (!client.name) this.rename(client, username);
    // Only an answer shows that a namesake was let in.
    if ((bit === BITS.create || bit === BITS.join) && this.namesakes.delete(client)) yield peek();
    if (bit === BITS.listRooms) return yield* this.list(bit, '', this.rooms.names);
    if (bit === BITS.create) return yield* this.create(client, room);
    if (bit === BITS.join) return yield* this.join(client, room);
    if (bit === BITS.leave) return yield* this.leave(client, room);
    if (bit === BITS.listMembers) return yield* this.listMembers(room);
    if (bit === BITS.send || bit === BITS.private) return yield* this.send(client, request);
    if (bit === BITS.disconnect) return this.dismiss(client);
    if (bit !== BITS.connect) yield* this.rejects(client);
  }

  deliveryIn(
    { bit, isServers, username: from, text }: Message,
    to: Client,
  ): ChatMessage | undefined {
    if (isServers) return undefined;
    if (bit === BITS.private) return { from, text };
    if (bit === BITS.send) {
      const [room = '', said = text] = split(text, '#RM#');
      return { from, room, text: said };
    }
    if (bit !== BITS.disconnect) return undefined;
    // A notice names the user and the room, in the page's words or any others.
    const notices = this.rooms.roomsOf(to).map((room) => departure(from, room));
    const isMeant = (notice: ChatMessage): boolean =>
      !this.keepsToPage &&
      text.includes(from) &&
      text.includes(notice.room ?? '') &&
      this.deliveries.expects(to.link, notice);
    return (
      notices.find((notice) => notice.text === text) ?? notices.find(isMeant) ?? { from, text }
    );
  }

  override inspect(client: Client, { bit, isServers }: Message): boolean {
    if (bit !== BITS.private || !isServers) return false;
    this.isShuttingDown = true;
    this.dismiss(client);
    return true;
  }

  override shutDown(clients: readonly Client[]): void {
    for (const { link, dismissedMs } of this.keepsToPage ? clients : []) {
      if (dismissedMs === undefined) this.violate('closes', `${link} was not told of the shutdown`);
    }
  }

  override depart(client: Client): void {
    for (const room of this.isShuttingDown ? [] : this.rooms.roomsOf(client)) {
      if (this.rooms.countIn(room) > 1) this.saw('a room hears of a departure');
      this.tell(this.rooms.othersIn(room, client), departure(client.name, room));
    }
    super.depart(client);
  }

  protected isError({ bit = 0 }: Message): boolean {
    return bit >= BITS.createError;
  }

  private *create(client: Client, room: string): Duty<Message> {
    const { rooms, settings } = this;
    if (rooms.exists(room)) return void (yield answer('createError'));
    const isRefused =
      this.isFull(room, client, settings.roomSize) || !ROOM.test(room)
        ? this.declines(answer('createError'))
        : this.exceeds(this.roomLimit, client, answer('createError'));
    if (yield* isRefused) return;
    this.enter(client, room);
    yield answer('create');
  }

  private *join(client: Client, room: string): Duty<Message> {
    if (!this.rooms.exists(room)) return void (yield answer('joinError'));
    const isFull = this.isFull(room, client, this.settings.roomSize);
    if (isFull && (yield* this.declines(answer('joinError')))) return this.saw('a room is full');
    this.enter(client, room);
    yield answer('join');
  }

  private *leave(client: Client, room: string): Duty<Message> {
    this.exit(client, room);
    yield answer(this.rooms.exists(room) ? 'leave' : 'leaveError');
  }

  private *listMembers(room: string): Duty<Message> {
    if (this.rooms.exists(room))
      yield* this.list(BITS.listMembers, `${room}#RM#`, this.namesIn(room));
    else yield answer('listMembersError');
  }

  private list(type: number, heading: string, truth: readonly string[]): Duty<Message> {
    return this.lists(truth, ({ bit, isServers, text }) =>
      bit === type && isServers && text.startsWith(heading)
        ? text.slice(heading.length).split(' ').filter(Boolean)
        : undefined,
    );
  }

  private *send(client: Client, { bit, username: from, text: message }: Message): Duty<Message> {
    const isPrivate = bit === BITS.private;
    const error = answer(isPrivate ? 'privateError' : 'sendError');
    const [head = '', text = ''] = split(message, '#RMS#');
    const targets = [...new Set(head.split('#'))].filter(Boolean);
    const isTooLong = [...text].length > MAX_TEXT_LENGTH;
    if (isTooLong) this.saw('a text is too long');
    const isTooMany = targets.length > (isPrivate ? 1 : MAX_ROOMS_EACH);
    const isRefused = from !== client.name || isTooLong || isTooMany || targets.length === 0;
    const failed = targets.filter((target) => {
      const audience = isPrivate ? this.readers(target, client) : this.listeners(target, client);
      const said = { from, room: isPrivate ? undefined : target, text };
      if (audience) this[isRefused ? 'mayTell' : 'tell'](audience, said);
      return !audience;
    });
    if (isRefused) {
      for (let errors = this.keepsToPage ? 1 : Math.max(1, targets.length); errors > 0; errors--)
        yield* this.rejects(client, error);
      return;
    }
    if (isPrivate && failed.length === 0) this.checkOneReader(client, targets.join(''));
    if (targets.length - failed.length > 1) this.saw('a message goes to several rooms');
    for (let errors = failed.length; errors > 0; errors--) yield error;
  }

  private listeners(room: string, client: Client): Client[] | undefined {
    return this.rooms.has(room, client) ? this.rooms.othersIn(room, client) : undefined;
  }

  private readers(name: string, client: Client): Client[] | undefined {
    const others = this.named(name).filter((other) => other !== client);
    return others.length > 0 ? others : undefined;
  }

  private checkOneReader(client: Client, name: string): void {
    this.saw('a private message is passed on');
    // A client that was restarted may still have its old connection.
    const peers = [...new Set(this.readers(name, client)?.map(({ peer }) => peer))];
    if (peers.length > 1)
      this.violate('one-reader', `a private message to ${name} goes to ${peers.join(' and ')}`);
  }
}
