import { MAX_JOINED } from '../../limits.js';
import { isChannel, isShared } from '../../names.js';
import { join, kick, part, setTopic } from '../changes.js';
import { isLocal, type Ircd } from '../ircd.js';
import type { Reply } from '../numerics.js';
import { addressOf, type Channel, type User } from '../registry.js';
import { forEachIn, type Handlers } from './command.js';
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

function joinOne(ircd: Ircd, user: User, name: string, key: string | undefined): Reply | void {
  if (!isChannel(name)) return ['NOSUCHCHANNEL', name];
  const existing = ircd.registry.channel(name);
  if (existing?.members.has(user)) return;
  if (user.channels.size >= MAX_JOINED) return ['TOOMANYCHANNELS', name];
  const refusal = existing && joinRefusal(user, existing, key);
  if (refusal) return refusal;
  const channel = join(ircd, user, name);
  if (!existing) {
    // The founder learns of this from the list of names.
    channel.members.get(user)?.add('o');
    ircd.registry.noteStatus(channel, user);
    if (isShared(name)) ircd.toServers(ircd.me, 'MODE', name, '+o', user.nick);
  }
  if (channel.topic) ircd.reply(user, 'TOPIC', channel.name, channel.topic);
  ircd.replyRows(user, 'NAMES', namesOf(ircd, user, channel));
  return ['ENDOFNAMES', channel.name];
}

function kickOne(
  ircd: Ircd,
  user: User,
  name: string,
  nick: string,
  comment: string,
): Reply | void {
  const channel = ircd.registry.channel(name);
  if (!channel) return ['NOSUCHCHANNEL', name];
  const refusal = rankRefusal(user, channel, true);
  if (refusal) return refusal;
  const victim = ircd.registry.chase(nick);
  if (!victim) return ['NOSUCHNICK', nick];
  if (!channel.members.has(victim)) return ['USERNOTINCHANNEL', nick, channel.name];
  kick(ircd, user, channel, victim, comment);
}

function invite(ircd: Ircd, user: User, [nick = '', name = '']: readonly string[]): Reply | void {
  const [guest, channel] = [ircd.registry.user(nick), ircd.registry.channel(name)];
  if (!guest || (name.startsWith('&') && !(isLocal(guest) && isLocal(user))))
    return ['NOSUCHNICK', nick];
  if (isLocal(user)) {
    const refusal = channel && rankRefusal(user, channel, channel.flags.has('i'));
    if (refusal) return refusal;
    if (channel?.members.has(guest)) return ['USERONCHANNEL', guest.nick, channel.name];
    ircd.reply(user, 'INVITING', guest.nick, name);
    if (guest.away) ircd.reply(user, 'AWAY', guest.nick, guest.away);
  }
  if (channel && isChanop(user, channel)) channel.invited.add(guest);
  ircd.toUser(guest, user, 'INVITE', guest.nick, name);
}

export const channelCommands: Handlers = {
  JOIN: {
    needs: 1,
    run: (ircd, user, [names = '', keys = '']) =>
      forEachIn(ircd, user, names, (name, index) =>
        joinOne(ircd, user, name, keys.split(',')[index]),
      ),
  },
  PART: {
    needs: 1,
    run: (ircd, user, [names = '', reason]) =>
      forEachIn(ircd, user, names, (name) => {
        const channel = ircd.registry.channel(name);
        if (!channel) return ['NOSUCHCHANNEL', name];
        return rankRefusal(user, channel, false) ?? part(ircd, user, channel, reason);
      }),
  },
  TOPIC: {
    needs: 1,
    run(ircd, user, [name = '', topic]) {
      const channel = ircd.registry.channel(name);
      if (!channel) return ['NOSUCHCHANNEL', name];
      if (topic !== undefined) {
        return (
          rankRefusal(user, channel, channel.flags.has('t')) ?? setTopic(ircd, user, channel, topic)
        );
      }
      if (isHidden(channel, user)) return ['NOTONCHANNEL', name];
      return channel.topic ? ['TOPIC', channel.name, channel.topic] : ['NOTOPIC', channel.name];
    },
  },
  INVITE: { needs: 2, remote: true, run: invite },
  KICK: {
    needs: 2,
    run(ircd, user, [list = '', nicks = '', comment = user.nick]) {
      const names = list.split(',');
      if (names.length > 1 && names.length !== nicks.split(',').length)
        return ['NEEDMOREPARAMS', 'KICK'];
      forEachIn(ircd, user, nicks, (nick, index) =>
        kickOne(ircd, user, names[index] ?? list, nick, comment),
      );
    },
  },
};
