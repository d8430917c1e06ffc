import * as z from 'zod';
import type { Host } from '../../../actors/host.js';
import { utfLength } from '../../engines/rooms/codec/java-utf.js';
import { ServerState, type ClientId } from '../../engines/rooms/server/state.js';
import { Store } from '../../engines/store.js';
import { isName, MAX_TEXT_BYTES, type Message } from '../codec/index.js';
import type { Settings } from '../settings.js';
import { Posts } from './posts.js';

const name = z.string().refine(isName);
const text = z.string().refine((each) => utfLength(each) <= MAX_TEXT_BYTES && !/[\r\n]/.test(each));
const record = z.union([
  z.strictObject({ room: name, user: name, text }),
  z.strictObject({ room: name }),
  z.strictObject({ evicted: name }),
]);

type Change = z.output<typeof record>;

/** With `~` and a number, so much of any name is still short enough. */
const STEM = /^[^]{0,19}(?<![\ud800-\udbff])/;

/** Rooms with their posts, which outlive the server. */
export class CrimpServerState extends ServerState<Message> {
  override readonly stores = true;
  private readonly posts = new Map<string, Posts>();
  private readonly store: Store<Change>;

  constructor(settings: Settings, host: Host) {
    super({ ...settings, lasting: true }, host);
    this.store = new Store(host, { name: 'crimp-rooms', record, snapshot: () => this.snapshot() });
    for (const change of this.store.load()) this.apply(change);
    if (this.posts.size > settings.maxRooms)
      this.store.refuse(`holds ${this.posts.size} rooms, which is more than maxRooms`);
    for (const room of this.posts.keys()) this.rooms.restore(room);
  }

  /** The spec lets users share a name. So that none passes for another, a second ann is `ann~2`. */
  takeName(client: ClientId, wanted: string): void {
    this.probeHolders(wanted);
    let name = wanted;
    for (let n = 2; this.named(name).length > 0; n++) name = `${STEM.exec(wanted)?.[0]}~${n}`;
    this.rename(client, name);
  }

  hasPosts(room: string): boolean {
    return Boolean(this.posts.get(room)?.kept.length);
  }

  linesOf(room: string): readonly string[] {
    return this.posts.get(room)?.lines ?? [];
  }

  create(room: string, maker: ClientId): void {
    if (this.rooms.open(room, maker)) this.commit({ room });
  }

  post(room: string, client: ClientId, text: string): void {
    this.commit({ room, user: this.nameOf(client), text });
  }

  protected override evicted(room: string): void {
    this.commit({ evicted: room });
    super.evicted(room);
  }

  private commit(change: Change): void {
    this.apply(change);
    this.store.append(change);
  }

  private apply(change: Change): void {
    if ('evicted' in change) return void this.posts.delete(change.evicted);
    const posts = this.posts.get(change.room) ?? new Posts();
    this.posts.set(change.room, posts);
    if ('text' in change) posts.add(change.user, change.text);
  }

  private snapshot(): Change[] {
    return [...this.posts].flatMap(([room, { kept }]) => [
      { room },
      ...kept.map(({ user, text }) => ({ room, user, text })),
    ]);
  }
}
