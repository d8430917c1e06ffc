import { Notables } from '../../engines/notables.js';
import { rememberKey } from '../../engines/recent.js';
import { counted, listed } from '../../engines/words.js';
import type { NotableEvent } from '../../world.js';
import { fromWire, sourceOf, type IrcLine } from '../codec/index.js';
import type { Note } from '../notes.js';
import { fold } from '../rules/index.js';
import { narrate } from './narration.js';

const MAX_REMEMBERED = 1000;
/** The reason of a QUIT in a netsplit is the two servers that it parted. */
const SPLIT = /^(\S+\.\S+) (\S+\.\S+)$/;

/** For this long, the same words are taken for the same event. */
const ECHO_MS = 5000;

/** One event on a network shows at every server and client that hears of it, and is told once. */
export class NetworkNotables extends Notables {
  private readonly toldMs = new Map<string, number>();

  override routine(kind: string, event: NotableEvent, limit?: number): void {
    if (this.nowMs - (this.toldMs.get(event.text) ?? -Infinity) < ECHO_MS) return;
    rememberKey(this.toldMs, event.text, this.nowMs, MAX_REMEMBERED);
    super.routine(kind, event, limit);
  }
}

/** Tells of one server's links, from the rows that it notes. */
export class LinkStory {
  private me = '';
  /** Those that it has been linked to directly, and whether it still is. */
  private readonly neighbours = new Map<string, boolean>();
  /** A split removes its users, then the servers behind it, and last the neighbour, in one turn. */
  private lost: { users: number; servers: string[] } | undefined;

  constructor(
    private readonly notables: Notables,
    private readonly member: string,
  ) {}

  beginTurn(): void {
    this.lost = undefined;
  }

  see({ table, key, value }: Note & { type: 'row' }): void {
    if (table !== 'servers' && table !== 'users') return;
    if (value === undefined) {
      const lost = (this.lost ??= { users: 0, servers: [] });
      if (table === 'users') lost.users++;
      else lost.servers.unshift(key);
      if (table === 'servers' && this.neighbours.get(key)) this.split(key, lost);
    } else if (table === 'servers' && value === '') this.me = key;
    else if (table === 'servers' && value === this.me) this.link(key);
  }

  private split(neighbour: string, { users, servers }: { users: number; servers: string[] }): void {
    const text = `netsplit: ${this.me} lost ${listed(servers)}, with ${counted(users, 'user')}`;
    this.notables.routine('netsplits', { text, tone: 'bad', member: this.member }, 20);
    this.neighbours.set(neighbour, false);
    this.lost = undefined;
  }

  private link(neighbour: string): void {
    const how = this.neighbours.has(neighbour) ? 'rejoined' : 'linked up';
    const text = `${listed([this.me, neighbour].sort())} ${how}`;
    this.notables.routine('links', { text, tone: 'good', member: this.member }, 12);
    rememberKey(this.neighbours, neighbour, true, MAX_REMEMBERED);
  }
}

/** Tells of the channels, from the lines that clients are sent. */
export class ChannelStory {
  private readonly channels = new Map<string, true>();

  /** Without a server in the run, a netsplit shows only in its QUITs. */
  constructor(
    private readonly notables: Notables,
    private readonly hasServers: boolean,
  ) {}

  see(line: IrcLine): void {
    const { notables } = this;
    const [first = ''] = line.params;
    if (line.type === 'KICK') notables.routine('kicks', narrate(line));
    else if (line.type === 'TOPIC') notables.routine('topics', narrate(line), 3);
    else if (line.type === 'JOIN' && !this.channels.has(fold(first))) {
      rememberKey(this.channels, fold(first), true, MAX_REMEMBERED);
      const did = this.hasServers ? 'made the channel' : 'joined';
      const text = fromWire(`${sourceOf(line.prefix).nick} ${did} ${first}`);
      notables.routine('channels', { text, tone: 'info' });
    } else if (line.type === 'QUIT' && !this.hasServers && SPLIT.test(first)) {
      const text = fromWire(first).replace(SPLIT, 'netsplit: $1 lost $2');
      notables.routine('netsplits', { text, tone: 'bad' });
    }
  }
}
