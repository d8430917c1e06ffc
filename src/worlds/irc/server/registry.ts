import type { Host } from '../../../actors/host.js';
import type { Note, Table } from '../notes.js';
import { CHASE_MS, fold, formatChanges } from '../rules/index.js';
import { History } from './history.js';
import { modesOf, type Channel, type Server, type User } from './records.js';

/** All that a server knows of the network, by folded name. It sends nothing, and notes each change. */
export class Registry {
  /** Each comes after its uplink. */
  readonly servers = new Map<string, Server>();
  readonly users = new Map<string, User>();
  readonly channels = new Map<string, Channel>();
  history = new History();

  constructor(readonly host: Host<Note>) {}

  server(name: string): Server | undefined {
    return this.servers.get(fold(name));
  }

  user(nick: string): User | undefined {
    return this.users.get(fold(nick));
  }

  channel(name: string): Channel | undefined {
    return this.channels.get(fold(name));
  }

  /** The user who has this nickname, or had it a moment ago. */
  chase(nick: string): User | undefined {
    const key = fold(nick);
    if (this.users.has(key)) return this.users.get(key);
    const { renamed, atMs = 0 } = this.history.of(nick)[0] ?? {};
    const isHere = renamed && this.user(renamed.nick) === renamed;
    return isHere && this.host.clock.now() - atMs <= CHASE_MS ? renamed : undefined;
  }

  addServer(server: Server): void {
    this.servers.set(fold(server.name), server);
    this.note('servers', server.name, fold(server.uplink?.name ?? ''));
  }

  removeServer({ name }: Server): void {
    this.servers.delete(fold(name));
    this.note('servers', name);
  }

  addUser(user: User): void {
    this.users.set(fold(user.nick), user);
    this.note('users', user.nick, fold(user.server.name));
  }

  removeUser(user: User): void {
    for (const channel of user.channels) this.part(user, channel);
    this.release(user);
  }

  rename(user: User, nick: string): void {
    for (const channel of user.channels) this.note('members', memberKey(channel, user));
    this.release(user, user);
    user.nick = nick;
    this.addUser(user);
    for (const channel of user.channels) this.noteStatus(channel, user);
  }

  join(user: User, name: string): Channel {
    const channel = this.channel(name) ?? emptyChannel(name);
    this.channels.set(fold(name), channel);
    channel.members.set(user, new Set());
    channel.invited.delete(user);
    user.channels.add(channel);
    this.noteStatus(channel, user);
    return channel;
  }

  part(user: User, channel: Channel): void {
    channel.members.delete(user);
    user.channels.delete(channel);
    this.note('members', memberKey(channel, user));
    if (channel.members.size > 0) return;
    this.channels.delete(fold(channel.name));
    this.note('modes', channel.name);
    this.note('topics', channel.name);
  }

  setTopic(channel: Channel, topic: string): void {
    channel.topic = topic || undefined;
    this.note('topics', channel.name, channel.topic);
  }

  noteStatus(channel: Channel, user: User): void {
    const status = [...(channel.members.get(user) ?? [])].sort().join('');
    this.note('members', memberKey(channel, user), status);
  }

  noteModes(channel: Channel): void {
    const bans = [...channel.bans.keys()].sort().map((param) => ({ on: true, letter: 'b', param }));
    const modes = [...modesOf(channel), ...bans];
    this.note('modes', channel.name, modes[0] && formatChanges(modes).join(' '));
  }

  private note(table: Table, name: string, value?: string): void {
    this.host.note({ type: 'row', table, key: fold(name), ...(value !== undefined && { value }) });
  }

  private release(user: User, renamed?: User): void {
    const key = fold(user.nick);
    this.history.add(user, this.host.clock.now(), renamed);
    this.users.delete(key);
    this.note('users', key);
  }
}

function emptyChannel(name: string): Channel {
  return { name, members: new Map(), flags: new Set(), bans: new Map(), invited: new WeakSet() };
}

function memberKey(channel: Channel, user: User): string {
  return `${channel.name} ${user.nick}`;
}
