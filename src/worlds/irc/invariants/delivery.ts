import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import { isLine, sourceOf, type IrcEntry, type IrcLine } from '../codec/index.js';
import type { LinkModel } from './links.js';

/** Relaying may cut the end off a text, so it is known by its start. */
const KNOWN_BY_BYTES = 100;
/** The USERLEN that a server announces, at which it cuts the name in a prefix. */
const USERLEN = 32;

/** RFC 1459, 2.2: `{}|` are the lower case of `[]\`, and by CASEMAPPING `~` is that of `^`. */
function fold(name: string): string {
  return name.replace(/[A-Z[\]\\^]/g, (c) => '{}|~'['[]\\^'.indexOf(c)] ?? c.toLowerCase());
}

/** A client's connection, as the lines that its server sent on it describe it. */
interface Client {
  readonly name: string;
  readonly server: string;
  nick: string;
  username: string;
  /** Its channels, each with the era in which it joined. */
  readonly channels: Map<string, number>;
  /** For each sender, the place of the last of its messages that was delivered here. */
  readonly cursors: Map<string, number>;
}

interface SentMessage {
  readonly sender: Client;
  readonly target: string;
  readonly text: string;
  /** The members that must get it and have not yet. */
  readonly owed: Set<Client>;
}

/**
 * A message reaches each member at most once, in order, and no outsider; and on a stable network it
 * reaches all. An era ends whenever nothing is under way between servers: by then every server
 * knows of every JOIN, and every message has been delivered.
 */
export class DeliveryChecker {
  private readonly clients = new Map<string, Client>();
  /** By the sender's user name, which outlasts its nicknames and connections. */
  private readonly messages = new Map<string, SentMessage[]>();
  private readonly pending = new Set<SentMessage>();
  private era = 0;
  private stable = true;

  constructor(
    private readonly links: LinkModel,
    private readonly violate: Violate,
  ) {}

  see(entry: IrcEntry): void {
    if (entry.type === 'stop') {
      for (const [link, { server }] of this.clients) if (server === entry.host) this.forget(link);
    }
    if (!('link' in entry) || this.links.servers.has(entry.peer)) return;
    const client = this.clients.get(entry.link);
    if (entry.type === 'open') {
      const names = { name: entry.peer, server: entry.host, nick: '', username: '' };
      this.clients.set(entry.link, { ...names, channels: new Map(), cursors: new Map() });
    } else if (entry.type === 'close') {
      this.forget(entry.link);
    } else if (client && 'message' in entry && isLine(entry.message)) {
      if (entry.type === 'heard') this.fromClient(client, entry.message);
      else this.toClient(client, entry.message);
    }
  }

  /** A link came or went, or a user was killed: what is under way between servers may be lost. */
  disturb(): void {
    this.stable = false;
    for (const { sender, owed } of this.pending) {
      for (const member of owed) if (member.server !== sender.server) owed.delete(member);
    }
  }

  /** Nothing is under way between servers. */
  settle(): void {
    for (const { sender, text, owed } of this.pending) {
      for (const { name } of owed)
        this.violate('none-missed', `${name} never got ${quoted(text)} from ${sender.name}`);
      owed.clear();
    }
    this.pending.clear();
    this.era++;
    this.stable = true;
  }

  private fromClient(sender: Client, { type, params: [first = '', text] }: IrcLine): void {
    if (type === 'USER' && !sender.nick) sender.username = first.slice(0, USERLEN);
    if ((type !== 'PRIVMSG' && type !== 'NOTICE') || !text || !sender.nick) return;
    const messages = this.messages.get(sender.username) ?? [];
    this.messages.set(sender.username, messages);
    for (const target of new Set(fold(first).split(','))) {
      // A NOTICE may be refused in silence, so none is owed.
      const owed = new Set(type === 'PRIVMSG' ? this.audience(sender, target) : []);
      const message = { sender, target, text: text.slice(0, KNOWN_BY_BYTES), owed };
      messages.push(message);
      this.pending.add(message);
    }
  }

  private audience(sender: Client, channel: string): Client[] {
    const reached =
      this.stable && channel.startsWith('#') ? this.links.around(sender.server) : undefined;
    return [...this.clients.values()].filter((client) => {
      const joined = client.channels.get(channel);
      if (client === sender || joined === undefined) return false;
      return client.server === sender.server || (joined < this.era && reached?.has(client.server));
    });
  }

  private toClient(client: Client, { type, prefix, params }: IrcLine): void {
    const { nick, user } = sourceOf(prefix);
    const [first, second] = [fold(params[0] ?? ''), fold(params[1] ?? '')];
    const isOwn = fold(nick) === client.nick;
    if (type === '001' || (type === 'NICK' && isOwn)) client.nick = first;
    else if (type === 'JOIN' && isOwn) client.channels.set(first, this.era);
    else if ((type === 'PART' && isOwn) || (type === 'KICK' && second === client.nick))
      this.leave(client, first);
    else if (type === '404')
      this.messages
        .get(client.username)
        ?.findLast(({ target }) => target === second)
        ?.owed.clear();
    else if ((type === 'PRIVMSG' || type === 'NOTICE') && user)
      this.deliver(client, user, first, params[1] ?? '');
  }

  private deliver(client: Client, username: string, target: string, whole: string): void {
    const text = whole.slice(0, KNOWN_BY_BYTES);
    const what = (): string => `${client.name} got ${quoted(text)} from ${username}`;
    const isPrivate = target === client.nick;
    if (!isPrivate && !client.channels.has(target) && !/^\$|[*?]/.test(target)) {
      return this.violate('no-outsider', `${what()}, which was for ${quoted(target)}`);
    }
    const messages = this.messages.get(username) ?? [];
    const cursor = client.cursors.get(username) ?? -1;
    const isIt = (message: SentMessage): boolean =>
      message.text === text &&
      (message.target === target || (isPrivate && message.target.includes('@')));
    const later = messages.slice(cursor + 1).filter(isIt);
    const message = later.find(({ owed }) => owed.has(client)) ?? later[0];
    if (message) {
      message.owed.delete(client);
      client.cursors.set(username, messages.indexOf(message, cursor + 1));
    } else if (messages.some(isIt)) {
      this.violate('once-in-order', `${what()} twice, or after a later message`);
    } else {
      this.violate('no-outsider', `${what()}, who never said that to ${quoted(target)}`);
    }
  }

  private leave(client: Client, channel: string): void {
    client.channels.delete(channel);
    for (const { target, owed } of this.pending) if (target === channel) owed.delete(client);
  }

  private forget(link: string): void {
    const client = this.clients.get(link);
    for (const channel of client?.channels.keys() ?? []) if (client) this.leave(client, channel);
    this.clients.delete(link);
  }
}
