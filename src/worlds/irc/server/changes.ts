import { cutOctets } from '../../engines/console/text.js';
import {
  CHANNEL_FLAGS,
  fold,
  formatChanges,
  fullMask,
  matcher,
  MAX_BANS,
  MAX_KEY_BYTES,
  MAX_MASK_BYTES,
  MAX_TEXT_BYTES,
  toggle,
  type ModeChange,
} from '../rules/index.js';
import { neighboursOf } from './departures.js';
import { isLocal, type Channel, type Origin, type ServerState, type User } from './state.js';

// What has been allowed, here or by another server, is carried out and passed on.

export function rename(state: ServerState, user: User, nick: string): void {
  state.toLocals(neighboursOf(user), user, 'NICK', nick);
  state.toServers(user, 'NICK', nick);
  state.rename(user, nick);
}

export function join(state: ServerState, user: User, name: string): Channel {
  const channel = state.join(user, name);
  state.announce(channel, user, 'JOIN');
  return channel;
}

export function part(state: ServerState, user: User, channel: Channel, reason?: string): void {
  state.announce(channel, user, 'PART', ...(reason ? [reason] : []));
  state.part(user, channel);
}

export function kick(
  state: ServerState,
  origin: Origin,
  channel: Channel,
  victim: User,
  comment: string,
): void {
  state.announce(channel, origin, 'KICK', victim.nick, comment);
  state.part(victim, channel);
}

export function setTopic(state: ServerState, origin: Origin, channel: Channel, text: string): void {
  const topic = cutOctets(text, MAX_TEXT_BYTES);
  state.setTopic(channel, topic);
  state.announce(channel, origin, 'TOPIC', topic);
}

export function setAway(state: ServerState, user: User, text = ''): void {
  user.away = cutOctets(text, MAX_TEXT_BYTES) || undefined;
  state.toServers(user, 'AWAY', ...(user.away ? [user.away] : []));
}

export function wallops(state: ServerState, origin: Origin, text: string): void {
  state.toLocals(state.withMode.w, origin, 'WALLOPS', text);
  state.toServers(origin, 'WALLOPS', text);
}

export function changeUserModes(
  state: ServerState,
  user: User,
  changes: readonly ModeChange[],
): void {
  const made = changes
    .filter(({ letter }) => Object.hasOwn(state.withMode, letter))
    .filter((change) => toggle(user.modes, change));
  if (made.length === 0) return;
  for (const [letter, users] of Object.entries(state.withMode)) {
    users[user.modes.has(letter) ? 'add' : 'delete'](user);
  }
  if (isLocal(user)) state.toUser(user, user, 'MODE', user.nick, ...formatChanges(made));
  state.toServers(user, 'MODE', user.nick, ...formatChanges(made));
}

export function changeModes(
  state: ServerState,
  origin: Origin,
  channel: Channel,
  changes: readonly ModeChange[],
): void {
  const made = changes.flatMap((change) => applied(state, channel, change) ?? []);
  if (made.length === 0) return;
  if (made.some(({ letter }) => !'ov'.includes(letter))) state.noteModes(channel);
  state.announce(channel, origin, 'MODE', ...formatChanges(made));
}

/** Makes one change, and returns it as it is to be announced, unless it changed nothing. */
function applied(state: ServerState, channel: Channel, change: ModeChange): ModeChange | undefined {
  const { on, letter, param = '' } = change;
  const made = (shown?: string): ModeChange => ({ on, letter, param: shown });
  switch (letter) {
    case 'o':
    case 'v': {
      const user = state.chase(param);
      const status = user && channel.members.get(user);
      if (!status || !toggle(status, change)) return undefined;
      state.noteStatus(channel, user);
      return made(user.nick);
    }
    case 'k': {
      const [before, key] = [channel.key, on ? param : undefined];
      if (key === before || (on && !isKey(param))) return undefined;
      channel.key = key;
      return made(key ?? before);
    }
    case 'l': {
      const limit = on ? Number(param) : undefined;
      if (limit === channel.limit || (on && !/^[1-9]\d{0,8}$/.test(param))) return undefined;
      channel.limit = limit;
      return made(limit?.toString());
    }
    case 'b':
      return param && changeBan(channel, on, fullMask(param)) ? made(fullMask(param)) : undefined;
    default:
      return CHANNEL_FLAGS.includes(letter) && toggle(channel.flags, change) ? made() : undefined;
  }
}

function isKey(text: string): boolean {
  return text.length <= MAX_KEY_BYTES && /^[^:, ][^, ]*$/.test(text);
}

function changeBan({ bans }: Channel, on: boolean, mask: string): boolean {
  if (!on) return bans.delete(fold(mask));
  // Two full lists may meet when a split heals, so only a server's own users stop at MAX_BANS.
  if (bans.has(fold(mask)) || bans.size >= 2 * MAX_BANS) return false;
  if (mask.length > MAX_MASK_BYTES || /^:| /.test(mask)) return false;
  bans.set(fold(mask), { mask, matches: matcher(mask) });
  return true;
}
