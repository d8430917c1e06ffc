import {
  peek,
  type Answer,
  type ClientModel,
  type Duty,
} from '../../engines/rooms/invariants/client-model.js';
import { bytesOfString, MAX_STRING_BYTES } from '../../engines/rooms/invariants/java-strings.js';
import { ServerModel, type Stored } from '../../engines/rooms/invariants/server-model.js';
import type { EvictionNote } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { PostsModel } from './posts-model.js';
import type { Command } from './reader.js';

type Client = ClientModel<string>;

const MAX_NAME_BYTES = 64;
const MAX_POST_BYTES = 4096;
/** 3.5 gives both. */
const EMPTY = /^(ERR_ROOMEMPTY|Room Empty\.?)$/;

const status = (text: string, invariant?: string): Answer<string> => ({
  what: text,
  fits: (reply) => reply === text,
  invariant,
});
const wordsIn = (reply: string): string[] => reply.split(/[\s,[\]]+/);
const isOdd = (name: string): boolean =>
  /^(OK|ERR)_|[\s\p{Cc}]/u.test(name) || bytesOfString(name) > MAX_NAME_BYTES;

/** Section 3 of the spec. Nothing is pushed: a member is owed a room's posts when it asks. */
export class CrimpModel extends ServerModel<Settings, Command, string> {
  private readonly posts = new Map<string, PostsModel>();
  /** The rooms from before the last restart. */
  private readonly restored = new Set<string>();
  /** The spec does not say whether CTRM joins. These made a room, and that has not shown yet. */
  private readonly founders = new Map<string, Client>();

  *serve(client: Client, command: Command): Duty<string> {
    const { fault, user, code, room, text } = command;
    if (fault) {
      // 2.4 has every command answered, and does not say how a wrong one is.
      client.mayBeClosed ||= !this.keepsToPage;
      return void (yield this.keepsToPage
        ? status('ERR_MALFORMED')
        : { what: 'an answer', fits: () => true });
    }
    const hasRoom = code !== 'LSRM' && code !== 'DSCT';
    const isRefused =
      isOdd(user) || (hasRoom ? isOdd(room) : /\s/.test(room)) || /[\r\n]/.test(text);
    if (isRefused && (yield* this.declines(status('ERR_MALFORMED')))) return;
    if (!client.name) this.takeName(client, user);
    if (code === 'DSCT') return this.dismiss(client);
    if (code === 'LSRM') return yield* this.listRooms();
    if (code === 'CTRM') return yield* this.create(client, room);
    if (!this.rooms.exists(room)) return void (yield status('ERR_NONEXISTENTROOM'));
    yield* this.learnOfFounder(client, command);
    if (code === 'JOIN') return yield* this.join(client, room);
    if (code === 'LSMB') return yield* this.listMembers(room);
    if (!this.rooms.has(room, client)) return void (yield status('ERR_NOTINROOM', 'members-only'));
    if (code === 'POST') return yield* this.post(client, room, text);
    if (code === 'RETV') return yield* this.retrieve(client, room);
    this.exit(client, room);
    yield status('OK_LEAV');
  }

  deliveryIn(): undefined {
    return undefined;
  }

  override stored(): Stored {
    const { rooms, posts } = this;
    return { rooms: new Map(rooms.names.map((room) => [room, posts.get(room)?.all ?? []])) };
  }

  override restore({ rooms }: Stored): void {
    for (const [room, posts] of rooms ?? []) {
      this.rooms.open(room);
      this.restored.add(room);
      for (const { user, text } of posts) this.keep(room, user, text);
    }
  }

  override evict(note: EvictionNote): void {
    super.evict(note);
    this.posts.delete(note.name);
    this.restored.delete(note.name);
  }

  override depart(client: Client): void {
    super.depart(client);
    for (const [room, founder] of this.founders) if (founder === client) this.founders.delete(room);
  }

  protected isError(reply: string): boolean {
    return reply.startsWith('ERR');
  }

  private takeName(client: Client, wanted: string): void {
    const stem = wanted.slice(0, 19).replace(/[\ud800-\udbff]$/, '');
    let name = wanted;
    for (let n = 2; this.isFair && this.named(name).length > 0; n++) name = `${stem}~${n}`;
    if (this.named(wanted).length > 0) this.saw('two users want one name');
    this.rename(client, name);
  }

  private *create(client: Client, room: string): Duty<string> {
    if (this.rooms.exists(room)) return void (yield status('ERR_DUPLICATEROOM'));
    if (yield* this.exceeds(this.roomLimit, client, status('ERR_TOOMANYROOMS')))
      return this.saw('there are too many rooms');
    this.rooms.open(room);
    this.roomLimit.hold(client, room);
    if (!this.keepsToPage) this.founders.set(room, client);
    yield status('OK_CTRM');
  }

  private *learnOfFounder(client: Client, { code, room }: Command): Duty<string> {
    const founder = this.founders.get(room);
    if (!founder) return;
    const isTold =
      code === 'LSMB' ? !this.namesIn(room).includes(founder.name) : founder === client;
    if (!isTold) return;
    const reply = yield peek();
    const isMember =
      code === 'LSMB'
        ? wordsIn(reply).includes(founder.name)
        : code === 'JOIN'
          ? reply === 'ERR_ALREADYJOINED'
          : reply !== 'ERR_NOTINROOM';
    if (this.founders.delete(room) && isMember) this.rooms.join(room, founder);
  }

  private *join(client: Client, room: string): Duty<string> {
    if (this.rooms.has(room, client)) return void (yield status('ERR_ALREADYJOINED'));
    const isFull = this.isFull(room, client, this.settings.roomSize);
    if (isFull && (yield* this.declines(status('ERR_ROOMFULL')))) return this.saw('a room is full');
    if (this.restored.has(room)) this.saw('a room outlives a restart');
    this.enter(client, room);
    yield status('OK_JOIN', this.restored.has(room) ? 'stored' : undefined);
  }

  private *listRooms(): Duty<string> {
    if (this.rooms.size === 0) yield status('ERR_NOROOMS');
    else yield* this.list(this.rooms.names, () => false);
  }

  private *listMembers(room: string): Duty<string> {
    const names = this.namesIn(room);
    if (names.length > 0) return yield* this.list(names, (word) => this.named(word).length > 0);
    yield { what: 'ERR_ROOMEMPTY', fits: (reply) => EMPTY.test(reply), invariant: 'true-lists' };
  }

  /** The spec gives a list no layout. In another than the page's, only known names count. */
  private *list(truth: readonly string[], isName: (word: string) => boolean): Duty<string> {
    const reply = yield { what: 'a list', fits: (each) => !this.isError(each) };
    if (this.keepsToPage) return this.checkList(reply.split('\n'), truth);
    const strangers = wordsIn(reply).filter((word) => isName(word) && !truth.includes(word));
    this.checkList([...truth.filter((name) => reply.includes(name)), ...strangers], truth);
  }

  private *post({ name: user }: Client, room: string, text: string): Duty<string> {
    if (bytesOfString(text) > MAX_POST_BYTES && (yield* this.declines(status('ERR_TOOLONG'))))
      return this.saw('a post is too long');
    this.keep(room, user, text);
    yield status('OK_POST');
  }

  private keep(room: string, user: string, text: string): void {
    const posts = this.posts.get(room) ?? new PostsModel();
    posts.add(user, text);
    this.posts.set(room, posts);
  }

  private *retrieve({ link }: Client, room: string): Duty<string> {
    const posts = this.posts.get(room);
    if (!posts) return void (yield status('ERR_NOMESSAGES'));
    // One string holds only so much, and a layout that is not known may take more of it.
    const kept = posts.newest(this.keepsToPage ? MAX_STRING_BYTES + 1 : MAX_STRING_BYTES / 4);
    const fits = (reply: string): boolean => !this.isError(reply);
    const reply = yield { what: `the posts of ${room}`, fits, invariant: 'delivered' };
    const hasDropped = kept.length < posts.all.length;
    this.saw(hasDropped ? 'a room drops its oldest posts' : 'a member fetches a post');
    if (hasDropped && this.isFair)
      return posts.checkKept(reply, `${link} in ${room}`, this.violate);
    const lines = kept.map(({ line }) => line);
    if (reply === lines.join('\n')) return;
    if (this.keepsToPage) return this.compare(link, room, lines, reply.split('\n'));
    let at = 0;
    for (const { text } of kept) {
      const found = reply.indexOf(text, at);
      if (found >= 0) at = found + text.length;
      else
        this.violate(
          reply.includes(text) ? 'in-order' : 'delivered',
          `${link} missed a post in ${room}`,
        );
    }
  }

  private compare(link: string, from: string, owed: string[], got: string[]): void {
    for (const text of owed) this.deliveries.expect(link, { from, text }, this.nowMs);
    for (const text of got) this.deliveries.deliver(link, { from, text });
    this.deliveries.checkDue(Infinity, link);
    this.deliveries.forget(link);
  }
}
