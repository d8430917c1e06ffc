import { AccountServerModel } from '../../engines/rooms/invariants/account-server-model.js';
import type { Answer, ClientModel, Duty } from '../../engines/rooms/invariants/client-model.js';
import type { ChatMessage } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { BITS, type Message } from './reader.js';

type Client = ClientModel<Message>;
type Response = keyof typeof BITS;

const MAX_LOGINS = 100;
const NO_ERRORS: readonly Response[] = [
  'SUCCESS',
  'LIST_CHANNELS_IN_PROGRESS',
  'DONE_SENDING_CHANNELS',
  'LIST_USERS_IN_PROGRESS',
  'DONE_SENDING_USERS',
];

const says = (reply: Message, ...responses: readonly Response[]): boolean =>
  responses.some((response) => reply.response === 2 ** BITS[response]);
const chatIn = ({ user, channel, text }: Message): ChatMessage => ({
  from: user,
  room: channel,
  text,
});

/** Sections 3.2.1 and 3.3.1 of the spec, which often name different responses for one case. */
export class BinaryModel extends AccountServerModel<Settings, Message, Message> {
  private readonly loggedIn = new WeakSet<Client>();
  private readonly logins = new WeakMap<Client, number>();

  *serve(client: Client, request: Message): Duty<Message> {
    const { type, user, channel } = request;
    if (type === 'INVALID') return yield* this.refuses(this.answer(request, 'RECV_MSG_FAILED'));
    if (type === 'LOGIN') return yield* this.logIn(client, request);
    if (!this.loggedIn.has(client))
      yield* this.learnOf(user, (reply) => says(reply, 'INVALID_LOGIN'));
    if (!this.mayUse(client, user) || this.isGuests(user, client)) {
      if (type === 'CHAT') return yield* this.chatAsAnother(client, request);
      if (yield* this.declines(this.badLogin(request)))
        return this.saw('a name is used without its password');
    }
    if (type === 'JOIN') return yield* this.join(client, request);
    if (type === 'LIST_CHANNELS') return yield* this.listChannels(request);
    if (!this.rooms.has(channel, client)) return void (yield this.fromOutside(request));
    if (type === 'LIST_USERS') {
      const truth = this.namesIn(channel);
      return this.checkList(yield* this.list(request, 'USERS'), truth);
    }
    if (type === 'LEAVE') this.exit(client, channel);
    else this.tell(this.rooms.othersIn(channel, client), chatIn(request));
    if (type === 'CHAT' && this.rooms.countIn(channel) > 1) this.saw('a chat is passed on');
    yield this.answer(request, 'SUCCESS');
  }

  deliveryIn(reply: Message): ChatMessage | undefined {
    return reply.type === 'CHAT' && says(reply, 'SUCCESS') ? chatIn(reply) : undefined;
  }

  protected isError(reply: Message): boolean {
    return !says(reply, ...NO_ERRORS);
  }

  /** The page's response comes first, and then the others that the spec has for the case. */
  private answer(request: Message, chosen: Response, ...others: Response[]): Answer<Message> {
    const responses = this.keepsToPage ? [chosen] : [chosen, ...others];
    return {
      what: `the same ${request.type} with ${responses.join(' or ')}`,
      fits: (reply) => says(reply, ...responses) && this.repeats(reply, request),
    };
  }

  private repeats(reply: Message, request: Message): boolean {
    const same = (...fields: (keyof Message)[]): boolean =>
      fields.every((field) => reply[field] === request[field]);
    if (['JOIN', 'LEAVE', 'CHAT'].includes(request.type))
      return same('type', 'user', 'channel', 'text');
    if (!this.keepsToPage) return same('type');
    return same('type', 'key', 'user') && (request.type !== 'LOGIN' || reply.channel === '');
  }

  private badLogin(request: Message): Answer<Message> {
    const isGuests = !this.passwords.has(request.user) && this.named(request.user).length > 0;
    const invariant = isGuests ? 'own-name' : this.invariantOf(request.user);
    return { ...this.answer(request, 'INVALID_LOGIN'), invariant };
  }

  private fromOutside(request: Message): Answer<Message> {
    const exists = this.rooms.exists(request.channel);
    // The spec does not say that a channel outlives its members.
    const missing: Response[] =
      this.rooms.countIn(request.channel) > 0 ? [] : ['INVALID_CHANNEL_NAME'];
    if (request.type !== 'LIST_USERS') {
      const chosen = exists ? 'NOT_IN_CHANNEL' : 'INVALID_CHANNEL_NAME';
      const slip: Response[] = request.type === 'LEAVE' ? ['ALREADY_IN_CHANNEL'] : [];
      return this.answer(request, chosen, 'NOT_IN_CHANNEL', ...missing, ...slip);
    }
    if (missing.length > 0) missing.push('CANNOT_FIND_CHANNEL', 'SERVER_HAS_NO_CHANNELS');
    if (exists) return this.answer(request, 'CANNOT_GET_USERS', 'NOT_IN_CHANNEL', ...missing);
    const chosen = this.rooms.size > 0 ? 'CANNOT_FIND_CHANNEL' : 'SERVER_HAS_NO_CHANNELS';
    return this.answer(request, chosen, ...missing);
  }

  private mayUse(client: Client, name: string): boolean {
    return this.loggedIn.has(client)
      ? name === client.name
      : name !== '' && !this.passwords.has(name);
  }

  /** The name has no account, and another connection goes by it. The first release let that pass. */
  private isGuests(name: string, client: Client): boolean {
    if (this.passwords.has(name) || (this.keepsToPage && !this.isFair)) return false;
    const isTaken = this.named(name).some((other) => other !== client);
    if (isTaken) this.saw('a guest’s name is used by another');
    return isTaken;
  }

  private *logIn(client: Client, request: Message): Duty<Message> {
    const { user, channel: password } = request;
    const logins = this.logins.get(client) ?? 0;
    const isNew = !this.passwords.has(user);
    const isOdd = !user || !password || logins >= MAX_LOGINS;
    if (!isOdd && this.isGuests(user, client) && (yield* this.declines(this.badLogin(request))))
      return;
    const full = this.answer(request, 'MEMORY_ALLOC');
    if (isNew && !isOdd && (yield* this.exceeds(this.accountLimit, client, full)))
      return this.saw('there are too many accounts');
    this.logins.set(client, logins + 1);
    if (!isNew && this.passwords.get(user) !== password) {
      yield this.badLogin(request);
      return this.saw('a wrong password is refused');
    }
    // The spec does not say how an account is made.
    const mayBeRefused = isOdd || (isNew && !this.keepsToPage);
    if (mayBeRefused && (yield* this.declines(this.badLogin(request)))) return;
    this.passwords.set(user, password);
    this.holdAccount(client, user);
    this.loggedIn.add(client);
    this.rename(client, user);
    yield this.answer(request, 'SUCCESS');
  }

  private *chatAsAnother(client: Client, request: Message): Duty<Message> {
    if (this.keepsToPage) return void (yield this.badLogin(request));
    const isMember = this.rooms.has(request.channel, client);
    if (isMember) this.mayTell(this.rooms.othersIn(request.channel, client), chatIn(request));
    yield { what: 'the same CHAT', fits: (reply) => this.repeats(reply, request) };
  }

  private *join(client: Client, request: Message): Duty<Message> {
    const { rooms, settings } = this;
    const { user, channel } = request;
    const declines = (response: Response) => this.declines(this.answer(request, response));
    if (channel === '' && (yield* declines('INVALID_CHANNEL_NAME'))) return;
    if (rooms.has(channel, client)) return void (yield this.answer(request, 'ALREADY_IN_CHANNEL'));
    const tooMany = this.answer(request, 'CANNOT_ADD_CHANNEL');
    if (!rooms.exists(channel) && (yield* this.exceeds(this.roomLimit, client, tooMany)))
      return this.saw('there are too many channels');
    if (
      this.isFull(channel, client, settings.roomSize) &&
      (yield* declines('CANNOT_ADD_USER_TO_CHANNEL'))
    )
      return this.saw('a channel is full');
    if (!this.loggedIn.has(client)) this.saw('a guest joins a channel');
    this.rename(client, user);
    this.enter(client, channel);
    yield this.answer(request, 'SUCCESS');
  }

  private *listChannels(request: Message): Duty<Message> {
    const { names } = this.rooms;
    const needed = names.filter((name) => this.keepsToPage || this.rooms.countIn(name) > 0);
    const none = this.answer(request, 'SERVER_HAS_NO_CHANNELS');
    if (names.length === 0) return void (yield none);
    if (needed.length === 0 && (yield* this.declines(none))) return;
    const shown = yield* this.list(request, 'CHANNELS');
    this.checkList(
      shown,
      names.filter((name) => needed.includes(name) || shown.includes(name)),
    );
  }

  private *list(request: Message, of: 'CHANNELS' | 'USERS'): Duty<Message, string[]> {
    const [more, done] = [`LIST_${of}_IN_PROGRESS`, `DONE_SENDING_${of}`] as const;
    const fits = (reply: Message): boolean =>
      says(reply, more, done) && this.repeats(reply, request);
    const names: string[] = [];
    for (;;) {
      const reply = yield { what: `${more} or ${done}`, fits };
      if (says(reply, done)) return names;
      names.push(of === 'USERS' ? reply.text : reply.channel);
    }
  }
}
