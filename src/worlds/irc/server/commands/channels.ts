import { MAX_JOINED, isChannel, isShared } from '../../rules/index.js';
import { join, kick, part, setTopic } from '../changes.js';
import type { Reply } from '../numerics.js';
import { addressOf, type Channel, type User } from '../records.js';
import { isLocal, type ServerState } from '../state.js';
import { forEachIn, type Handlers } from './handler.js';
import { isHidden, namesOf } from './lists.js';

export function isChanop(user: User, { members }: Channel): boolean {
  return members.get(user)?.has('o') ?? false;
}

export function isBanned(user: User, { bans }: Channel): boolean {
  return bans.size > 0 && [...bans.values()].some(({ matches }) => matches(addressOf(user)));
}

/** Why a user may not act on a channel, as a member or as its operator. */
export function rankRefusal(user: User, channel: Channel, needsChanop: boolean): Reply | undefined {
  if (!channel.members.has(user)) return ['NOTONCHANNEL', channel.name];
  return needsChanop && !isChanop(user, channel) ? ['CHANOPRIVSNEEDED', channel.name] : undefined;
}

function joinRefusal(user: User, channel: Channel, key: string | undefined): Reply | undefined {
  const { name, flags, invited, members, limit = Infinity } = channel;
  if (isBanned(user, channel)) return ['BANNEDFROMCHAN', name];
  if (flags.has('i') && !invited.has(user)) return ['INVITEONLYCHAN', name];
  if (channel.key !== undefined && channel.key !== key) return ['BADCHANNELKEY', name];
  return members.size >= limit ? ['CHANNELISFULL', name] : undefined;
}

function joinOne(
  state: ServerState,
  user: User,
  name: string,
  key: string | undefined,
): Reply | void {
  if (!isChannel(name)) return ['NOSUCHCHANNEL', name];
  const existing = state.registry.channel(name);
  if (existing?.members.has(user)) return;
  if (user.channels.size >= MAX_JOINED) return ['TOOMANYCHANNELS', name];
  const refusal = existing && joinRefusal(user, existing, key);
  if (refusal) return refusal;
  const channel = join(state, user, name);
  if (!existing) {
    // The founder learns of this from the list of names.
    channel.members.get(user)?.add('o');
    state.registry.noteStatus(channel, user);
    if (isShared(name)) state.toServers(state.me, 'MODE', name, '+o', user.nick);
  }
  if (channel.topic) state.reply(user, 'TOPIC', channel.name, channel.topic);
  state.replyRows(user, 'NAMES', namesOf(state, user, channel));
  return ['ENDOFNAMES', channel.name];
}

function kickOne(
  state: ServerState,
  user: User,
  name: string,
  nick: string,
  comment: string,
): Reply | void {
  const channel = state.registry.channel(name);
  if (!channel) return ['NOSUCHCHANNEL', name];
  const refusal = rankRefusal(user, channel, true);
  if (refusal) return refusal;
  const victim = state.registry.chase(nick);
  if (!victim) return ['NOSUCHNICK', nick];
  if (!channel.members.has(victim)) return ['USERNOTINCHANNEL', nick, channel.name];
  kick(state, user, channel, victim, comment);
}

function invite(
  state: ServerState,
  user: User,
  [nick = '', name = '']: readonly string[],
): Reply | void {
  const [invitee, channel] = [state.registry.user(nick), state.registry.channel(name)];
  if (!invitee || (name.startsWith('&') && !(isLocal(invitee) && isLocal(user))))
    return ['NOSUCHNICK', nick];
  if (isLocal(user)) {
    const refusal = channel && rankRefusal(user, channel, channel.flags.has('i'));
    if (refusal) return refusal;
    if (channel?.members.has(invitee)) return ['USERONCHANNEL', invitee.nick, channel.name];
    state.reply(user, 'INVITING', invitee.nick, name);
    if (invitee.away) state.reply(user, 'AWAY', invitee.nick, invitee.away);
  }
  if (channel && isChanop(user, channel)) channel.invited.add(invitee);
  state.toUser(invitee, user, 'INVITE', invitee.nick, name);
}

export const channelCommands: Handlers = {
  JOIN: {
    needs: 1,
    run: (state, user, [names = '', keys = '']) =>
      forEachIn(state, user, names, (name, index) =>
        joinOne(state, user, name, keys.split(',')[index]),
      ),
  },
  PART: {
    needs: 1,
    run: (state, user, [names = '', reason]) =>
      forEachIn(state, user, names, (name) => {
        const channel = state.registry.channel(name);
        if (!channel) return ['NOSUCHCHANNEL', name];
        return rankRefusal(user, channel, false) ?? part(state, user, channel, reason);
      }),
  },
  TOPIC: {
    needs: 1,
    run(state, user, [name = '', topic]) {
      const channel = state.registry.channel(name);
      if (!channel) return ['NOSUCHCHANNEL', name];
      if (topic !== undefined) {
        return (
          rankRefusal(user, channel, channel.flags.has('t')) ??
          setTopic(state, user, channel, topic)
        );
      }
      if (isHidden(channel, user)) return ['NOTONCHANNEL', name];
      return channel.topic ? ['TOPIC', channel.name, channel.topic] : ['NOTOPIC', channel.name];
    },
  },
  INVITE: { needs: 2, remote: true, run: invite },
  KICK: {
    needs: 2,
    run(state, user, [list = '', nicks = '', comment = user.nick]) {
      const names = list.split(',');
      if (names.length > 1 && names.length !== nicks.split(',').length)
        return ['NEEDMOREPARAMS', 'KICK'];
      forEachIn(state, user, nicks, (nick, index) =>
        kickOne(state, user, names[index] ?? list, nick, comment),
      );
    },
  },
};
