import { isChannel, isShared, MAX_JOINED } from '../../rules/index.js';
import { join, kick, part, setTopic } from '../changes.js';
import { addressOf, isLocal, type Channel, type Reply, type User } from '../state.js';
import { forEachIn, type Handlers } from './handler.js';
import { isHidden, namesOf } from './lists.js';

function isChanop(user: User, { members }: Channel): boolean {
  return members.get(user)?.has('o') ?? false;
}

export function isBanned(user: User, { bans }: Channel): boolean {
  return bans.size > 0 && [...bans.values()].some(({ matches }) => matches(addressOf(user)));
}

/** Why a user may not act on a channel, as a member or as its operator. */
export function rankRefusal(user: User, channel: Channel, needsChanop: boolean): Reply | void {
  if (!channel.members.has(user)) return ['NOTONCHANNEL', channel.name];
  if (needsChanop && !isChanop(user, channel)) return ['CHANOPRIVSNEEDED', channel.name];
}

function joinRefusal(user: User, channel: Channel, key?: string): Reply | void {
  const { name, flags, invited, members, limit = Infinity } = channel;
  if (isBanned(user, channel)) return ['BANNEDFROMCHAN', name];
  if (flags.has('i') && !invited.has(user)) return ['INVITEONLYCHAN', name];
  if (channel.key !== undefined && channel.key !== key) return ['BADCHANNELKEY', name];
  if (members.size >= limit) return ['CHANNELISFULL', name];
}

export const channelCommands: Handlers = {
  JOIN: {
    needs: 1,
    run: (state, user, [names = '', keys = '']) =>
      forEachIn(state, user, names, (name, index) => {
        if (!isChannel(name)) return ['NOSUCHCHANNEL', name];
        const existing = state.channel(name);
        if (existing?.members.has(user)) return;
        if (user.channels.size >= MAX_JOINED) return ['TOOMANYCHANNELS', name];
        const refusal = existing && joinRefusal(user, existing, keys.split(',')[index]);
        if (refusal) return refusal;
        const channel = join(state, user, name);
        if (!existing) {
          // The founder learns of this from the list of names.
          channel.members.get(user)?.add('o');
          state.noteStatus(channel, user);
          if (isShared(name)) state.toServers(state.me, 'MODE', name, '+o', user.nick);
        }
        if (channel.topic) state.reply(user, 'TOPIC', channel.name, channel.topic);
        state.replyRows(user, 'NAMES', namesOf(state, user, channel));
        return ['ENDOFNAMES', channel.name];
      }),
  },
  PART: {
    needs: 1,
    run: (state, user, [names = '', reason]) =>
      forEachIn(state, user, names, (name) => {
        const channel = state.channel(name);
        if (!channel) return ['NOSUCHCHANNEL', name];
        return rankRefusal(user, channel, false) ?? part(state, user, channel, reason);
      }),
  },
  TOPIC: {
    needs: 1,
    run(state, user, [name = '', topic]) {
      const channel = state.channel(name);
      if (!channel) return ['NOSUCHCHANNEL', name];
      const refusal = rankRefusal(user, channel, channel.flags.has('t'));
      if (topic !== undefined) return refusal ?? setTopic(state, user, channel, topic);
      if (isHidden(channel, user)) return ['NOTONCHANNEL', name];
      return channel.topic ? ['TOPIC', channel.name, channel.topic] : ['NOTOPIC', channel.name];
    },
  },
  INVITE: {
    needs: 2,
    remote: true,
    run(state, user, [nick = '', name = '']) {
      const [invitee, channel] = [state.user(nick), state.channel(name)];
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
    },
  },
  KICK: {
    needs: 2,
    run(state, user, [list = '', nicks = '', comment = user.nick]) {
      const names = list.split(',');
      if (names.length > 1 && names.length !== nicks.split(',').length)
        return ['NEEDMOREPARAMS', 'KICK'];
      forEachIn(state, user, nicks, (nick, index) => {
        const name = names[index] ?? list;
        const channel = state.channel(name);
        if (!channel) return ['NOSUCHCHANNEL', name];
        const refusal = rankRefusal(user, channel, true);
        if (refusal) return refusal;
        const victim = state.chase(nick);
        if (!victim) return ['NOSUCHNICK', nick];
        if (!channel.members.has(victim)) return ['USERNOTINCHANNEL', nick, channel.name];
        kick(state, user, channel, victim, comment);
      });
    },
  },
};
