import { line, type IrcLine } from '../codec/index.js';
import { formatChanges, isShared, MAX_MODE_PARAMS, type ModeChange } from '../rules/index.js';
import {
  bansOf,
  forServers,
  modesOf,
  type Channel,
  type Server,
  type ServerState,
  type User,
} from './state.js';

export function serverIntroduction({ name, hops, info }: Server, uplink: Server): IrcLine {
  return forServers(uplink, 'SERVER', name, String(hops + 1), info);
}

export function userIntroduction(user: User): IrcLine[] {
  const { nick, username, host, server, realname } = user;
  return [
    line('NICK', nick, String(server.hops + 1)),
    forServers(user, 'USER', username, host, server.name, realname),
  ];
}

/** All that a server knows, for a new link: servers, then users, then channels, but no topics. */
export function* burst(state: ServerState): Generator<IrcLine> {
  for (const server of state.servers.values()) {
    if (server.uplink) yield serverIntroduction(server, server.uplink);
  }
  for (const user of state.users.values()) {
    yield* userIntroduction(user);
    if (user.modes.size > 0)
      yield forServers(user, 'MODE', user.nick, `+${[...user.modes].join('')}`);
    if (user.away) yield forServers(user, 'AWAY', user.away);
    for (const { name } of user.channels) if (isShared(name)) yield forServers(user, 'JOIN', name);
  }
  for (const channel of state.channels.values()) {
    const changes = isShared(channel.name)
      ? [...modesOf(channel), ...bansOf(channel), ...statusesOf(channel)]
      : [];
    for (let at = 0; at < changes.length; at += MAX_MODE_PARAMS) {
      const some = formatChanges(changes.slice(at, at + MAX_MODE_PARAMS));
      yield forServers(state.me, 'MODE', channel.name, ...some);
    }
  }
}

function statusesOf({ members }: Channel): ModeChange[] {
  return [...members].flatMap(([{ nick }, status]) =>
    [...status].map((letter) => ({ on: true, letter, param: nick })),
  );
}
