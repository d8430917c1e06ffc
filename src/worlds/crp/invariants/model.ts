import { AccountServerModel } from '../../engines/rooms/invariants/account-server-model.js';
import type { ClientModel, Duty } from '../../engines/rooms/invariants/client-model.js';
import { RoomsModel } from '../../engines/rooms/invariants/rooms-model.js';
import { MAX_ROOMS_EACH } from '../../engines/rooms/invariants/server-model.js';
import type { ChatMessage } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { inKind, response, type Pair } from './answers.js';
import type { Message } from './reader.js';

type Client = ClientModel<Message>;

/** An accepted invitation. Its session is known once the server has told either user. */
interface Consent extends Pair {
  readonly users: readonly Client[];
  /** The two have their share of sessions already. */
  readonly isTooMany: boolean;
  session?: string;
}

const USER_ID = /^[A-Za-z][A-Za-z0-9]{4,9}$/;
const PASSWORD = /^[A-Za-z0-9]{6,13}$/;
const MAX_ATTEMPTS = 100;
const MAX_INVITERS = 1000;
const MAX_SESSIONS_A_PAIR = 10;

const invitation = ({ source, target, body }: Message): ChatMessage => ({
  from: source,
  text: `INVT ${target}: ${body}`,
});
const text = ({ session, source, target, body }: Message): ChatMessage => ({
  from: source,
  room: session,
  text: `TXT ${target}: ${body}`,
});
const closing = (room: string, from: string): ChatMessage => ({ from, room, text: 'CLOSE' });

/** Section 3.2 of the spec. A session is a room of two. */
export class CrpModel extends AccountServerModel<Settings, Message, Message> {
  /** For each invited name, those who await its answer. */
  private readonly invitations = new RoomsModel<Client>();
  private readonly attempts = new Map<Client, number>();

  *serve(client: Client, request: Message): Duty<Message> {
    const { start, source, target } = request;
    if (start === 'REG') return yield* this.register(client, request);
    if (start === 'SIGN') return yield* this.signIn(client, request);
    if (start === 'QUIT') return yield* this.quit(client, request);
    if (start === 'CLOSE') return this.close(client, request);
    const isItself = client.name !== '' && client.name === (start === 'RSP' ? target : source);
    if (start === '' || !isItself) return yield* this.rejects(client);
    if (start === 'INVT') return yield* this.invite(client, request);
    if (start === 'RSP') return yield* this.respond(client, request);
    const partner = this.partnerIn(request.session, client);
    if (partner?.name !== target || !request.body)
      return this.saw('a text for no session is dropped');
    this.saw('a text is passed on');
    this.tell([partner], text(request));
  }

  deliveryIn(reply: Message, { name }: Client): ChatMessage | undefined {
    const { start, session, source, target } = reply;
    if (start === 'INVT') return invitation(reply);
    if (start === 'TXT') return text(reply);
    if (start !== 'CLOSE' || ![source, target].includes(name)) return undefined;
    return closing(session, source === name ? target : source);
  }

  override unowedBreaks({ start, session }: Message): string | undefined {
    return start === 'RSP' && session ? 'consent' : undefined;
  }

  /** The spec has the partners told of a QUIT, and the page of any other going too. */
  override depart(client: Client, hasQuit = false): void {
    for (const session of this.rooms.roomsOf(client)) {
      const partners = this.rooms.remove(session).filter((user) => user !== client);
      this[hasQuit || this.keepsToPage ? 'tell' : 'mayTell'](
        partners,
        closing(session, client.name),
      );
    }
    const isOnline = this.named(client.name).includes(client);
    for (const inviter of isOnline ? this.invitations.remove(client.name) : []) {
      this.saw('an invited user leaves without answering');
      const failure = response({ source: inviter.name, target: client.name }, 'Failed');
      inviter.owe({ duty: this.rejects(inviter, failure), cause: `${client.name} left` });
    }
    this.invitations.leaveAll(client);
    super.depart(client);
  }

  protected isError({ status }: Message): boolean {
    return status === 'Failed' || status === 'NotExist';
  }

  private *register(client: Client, request: Message): Duty<Message> {
    const { user, password } = request;
    if (PASSWORD.test(password)) yield* this.learnOf(user, ({ status }) => status === 'Failed');
    if (this.passwords.has(user))
      return void (yield inKind(request, 'Failed', this.invariantOf(user)));
    if (!USER_ID.test(user) || !PASSWORD.test(password))
      return void (yield inKind(request, 'Failed'));
    const refusal = inKind(request, 'Failed');
    const isRefused =
      (this.attempts.get(client) ?? 0) >= MAX_ATTEMPTS
        ? this.declines(refusal)
        : this.exceeds(this.accountLimit, client, refusal);
    if (yield* isRefused) return this.saw('there are too many accounts');
    this.attempt(client);
    this.holdAccount(client, user);
    this.passwords.set(user, password);
    yield inKind(request, 'Successful');
  }

  private *signIn(client: Client, request: Message): Duty<Message> {
    const { user, password } = request;
    if (client.name && (yield* this.declines(inKind(request, 'Failed')))) return;
    yield* this.learnOf(user, ({ status }) => status !== 'NotExist');
    if (this.passwords.get(user) !== password) {
      if (this.passwords.has(user)) this.saw('a wrong password is turned away');
      yield inKind(request, this.passwords.has(user) ? 'Failed' : 'NotExist', 'password');
      return this.dismiss(client, this.passwords.has(user) || this.keepsToPage);
    }
    for (const holder of this.named(user).filter((other) => other !== client)) {
      this.saw('a second sign-in evicts the first');
      holder.owe({ duty: this.signOut(holder), cause: `${user} signed in elsewhere` });
    }
    this.rename(client, user);
    this.holdAccount(client, user);
    yield inKind(request, 'Successful', this.invariantOf(user));
  }

  private *signOut(holder: Client): Duty<Message> {
    this.depart(holder);
    yield { what: 'QUIT', fits: ({ start }) => start === 'QUIT', invariant: 'one-sign-in' };
    this.dismiss(holder, this.keepsToPage);
  }

  private *quit(client: Client, { user, password }: Message): Duty<Message> {
    const { name } = client;
    const isWrong =
      name && (user !== name || (this.passwords.get(name) !== password && !this.attempt(client)));
    if (isWrong) {
      for (const session of this.rooms.roomsOf(client))
        this.mayTell(this.rooms.othersIn(session, client), closing(session, name));
      return yield* this.rejects(client);
    }
    this.depart(client, true);
    this.dismiss(client, this.keepsToPage);
  }

  private *invite(client: Client, request: Message): Duty<Message> {
    const { invitations } = this;
    const { target } = request;
    if (!this.passwords.has(target) && !this.isDoubtful(target))
      return void (yield response(request, 'NotExist'));
    const invited = this.named(target);
    if (invitations.has(target, client)) return this.mayTell(invited, invitation(request));
    const isTooMany =
      invitations.roomsOf(client).length >= MAX_ROOMS_EACH ||
      invitations.countIn(target) >= MAX_INVITERS;
    if (invited.length === 0 || target === client.name || isTooMany) {
      this.mayTell(invited, invitation(request));
      return yield* this.rejects(client, response(request, 'Failed'));
    }
    invitations.join(target, client);
    this.tell(invited, invitation(request));
  }

  private *respond(client: Client, request: Message): Duty<Message> {
    const { status, source, target } = request;
    const inviter = this.named(source).find((user) => this.invitations.has(target, user));
    if (!inviter || (status !== 'Accepted' && status !== 'Refused'))
      return yield* this.rejects(client, response(request, 'Failed'));
    this.invitations.leave(target, inviter);
    const cause = `${target} answered ${status}`;
    if (status === 'Refused') return inviter.owe({ duty: this.refuse(request), cause });
    const shared = this.rooms.roomsOf(client).filter((each) => this.rooms.has(each, inviter));
    const isTooMany = shared.length >= MAX_SESSIONS_A_PAIR;
    const consent = { source, target, users: [inviter, client], isTooMany };
    inviter.owe({ duty: this.connect(inviter, consent), cause });
    yield* this.connect(client, consent);
  }

  private *refuse(pair: Pair): Duty<Message> {
    yield response(pair, 'Refused');
    this.saw('an invitation is refused');
  }

  private *connect(client: Client, consent: Consent): Duty<Message> {
    const { users, isTooMany } = consent;
    if (isTooMany && this.isFair)
      return void (yield { ...response(consent, 'Failed'), invariant: 'fair-share' });
    const mayFail =
      isTooMany || users.some((user) => this.rooms.roomsOf(user).length >= MAX_ROOMS_EACH);
    const { session } = yield response(consent, 'Accepted', ...(mayFail ? ['Failed'] : []));
    if (consent.session === undefined ? this.rooms.exists(session) : consent.session !== session)
      this.violate('consent', `${client.link} was put in "${session}", which is not its own`);
    if (session && consent.session === undefined)
      for (const user of users) this.rooms.join(session, user);
    consent.session = session;
  }

  private close(client: Client, { session, source, target }: Message): void {
    const partner = this.partnerIn(session, client);
    if (
      !partner ||
      ![source, target].includes(client.name) ||
      ![source, target].includes(partner.name)
    )
      return;
    this.rooms.remove(session);
    this.tell([partner], closing(session, client.name));
  }

  private partnerIn(session: string, client: Client): Client | undefined {
    return this.rooms.has(session, client) ? this.rooms.othersIn(session, client)[0] : undefined;
  }

  /** Counts a registration or a wrong QUIT. True once the connection has had its share. */
  private attempt(client: Client): boolean {
    const before = this.attempts.get(client) ?? 0;
    this.attempts.set(client, before + 1);
    return before >= MAX_ATTEMPTS;
  }
}
