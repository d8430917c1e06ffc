// RFC 1459, 4.2, but for MODE.
import { join, kick, part, setTopic } from '../changes.js';
import { fits, isChannelName } from '../lines.js';
import { addressOf, isLocal, type Channel, type ServerModel, type User } from '../model.js';
import {
  forEachTarget,
  hasRank,
  isChanop,
  isHidden,
  isVisible,
  markOf,
  MAX_TARGETS,
  visibleMembers,
  type Rules,
} from './rule.js';

const MAX_JOINED = 10;

export function isBanned(model: ServerModel, user: User, { bans }: Channel): boolean {
  // Other servers have their own idea of a user's name and host.
  if ([...bans].some((mask) => !mask.endsWith('!*@*'))) model.choose();
  return [...bans].some((mask) => fits(mask, addressOf(user)));
}

function joinRefusal(
  model: ServerModel,
  user: User,
  channel: Channel,
  key: string | undefined,
): string | undefined {
  const { modes, invited, members } = channel;
  const refusals = [
    isBanned(model, user, channel) && '474',
    modes.has('i') && !invited.has(user) && '473',
    modes.has('k') && modes.get('k') !== key && '475',
    members.size >= Number(modes.get('l')) && '471',
  ].filter((code) => code !== false);
  if (refusals.length > (invited.has(user) ? 0 : 1)) model.choose();
  if (refusals[0] === '474') model.saw('a ban keeps a user out');
  return refusals[0];
}

function names(model: ServerModel, asker: User, channel: Channel): void {
  const kind = model.chosen(channel.modes.has('s') ? '@' : channel.modes.has('p') ? '*' : '=');
  for (const user of visibleMembers(channel, asker))
    model.reply(asker, '353', kind, channel.name, markOf(user, channel) + user.nick);
}

function channelsIn(model: ServerModel, list: string | undefined): Channel[] {
  if (!list) return [...model.channels.values()];
  if (list.includes(',')) model.choose();
  return list.split(',', MAX_TARGETS).flatMap((name) => model.channel(name) ?? []);
}

export const CHANNEL_RULES: Rules = {
  JOIN: {
    needs: 1,
    apply: (model, user, [list = '', keys = '']) =>
      forEachTarget(model, user, list, (name, index) => {
        const existing = model.channel(name);
        if (name === '0' || name.length > 50) model.choose();
        if (!isChannelName(name)) return model.reply(user, '403', name);
        if (existing?.members.has(user)) return;
        if (user.channels.size >= MAX_JOINED) return model.reply(user, '405', name);
        const refusal = existing && joinRefusal(model, user, existing, keys.split(',')[index]);
        if (refusal) return model.reply(user, refusal, name);
        const channel = join(model, user, name);
        if (!existing) {
          model.choose();
          channel.members.get(user)?.add('o');
          if (name.startsWith('#')) model.tellLinks(model.me, 'MODE', name, '+o', user.nick);
        }
        if (channel.topic) model.reply(user, '332', name, { text: channel.topic });
        names(model, user, channel);
        model.reply(user, '366', name);
      }),
  },
  PART: {
    needs: 1,
    apply: (model, user, [list = '', reason]) =>
      forEachTarget(model, user, list, (name) => {
        const channel = model.channel(name);
        if (!channel) model.reply(user, '403', name);
        else if (hasRank(model, user, channel, false)) part(model, user, channel, reason);
      }),
  },
  TOPIC: {
    needs: 1,
    apply(model, user, [name = '', topic]) {
      const channel = model.channel(name);
      if (!channel) return model.reply(user, '403', name);
      // Many servers give a new channel +t, and show its topic only to members.
      if (!channel.modes.has('t') && !isChanop(user, channel)) model.choose();
      if (topic !== undefined) {
        if (hasRank(model, user, channel, channel.modes.has('t')))
          setTopic(model, user, channel, topic);
      } else if (isHidden(channel, user)) model.reply(user, '442', name);
      else if (channel.topic) model.reply(user, '332', name, { text: channel.topic });
      else model.reply(user, '331', name);
    },
  },
  NAMES: {
    apply(model, asker, [list]) {
      for (const channel of channelsIn(model, list)) names(model, asker, channel);
      for (const user of list ? [] : model.users.values()) {
        if (isVisible(user, asker) && [...user.channels].every((each) => isHidden(each, asker)))
          model.reply(asker, '353', model.chosen('*'), '*', user.nick);
      }
      model.reply(asker, '366', list || '*');
    },
  },
  LIST: {
    serverAt: () => 1,
    apply(model, asker, [list]) {
      model.mayReply(asker, '321', 'Channel');
      for (const channel of channelsIn(model, list)) {
        const { name, modes, topic } = channel;
        const count = model.chosen(String(visibleMembers(channel, asker).length));
        if (name.startsWith('&') && !isLocal(asker)) continue;
        if (!isHidden(channel, asker)) model.reply(asker, '322', name, count, { text: topic });
        else if (!modes.has('s')) model.reply(asker, '322', 'Prv', count, { text: '' });
      }
      model.reply(asker, '323');
    },
  },
  INVITE: {
    needs: 2,
    apply(model, user, [nick = '', name = '']) {
      const [invitee, channel] = [model.user(nick), model.channel(name)];
      if (!invitee || (name.startsWith('&') && !(isLocal(user) && isLocal(invitee))))
        return model.reply(user, '401', nick);
      if (isLocal(user)) {
        if (channel && !hasRank(model, user, channel, channel.modes.has('i'))) return;
        if (channel?.members.has(invitee)) return model.reply(user, '443', nick, name);
        model.reply(user, '341', model.chosen(nick), model.chosen(name));
        if (invitee.away) model.reply(user, '301', nick, { text: invitee.away });
      }
      if (channel && isChanop(user, channel)) channel.invited.add(invitee);
      model.tellUser(invitee, user, 'INVITE', nick, name);
    },
  },
  KICK: {
    needs: 2,
    apply(model, user, [list = '', nicks = '', comment]) {
      const channels = list.split(',');
      if (`${list}${nicks}`.includes(',')) model.choose();
      if (channels.length > 1 && channels.length !== nicks.split(',').length)
        return model.reply(user, '461', 'KICK');
      forEachTarget(model, user, nicks, (nick, index) => {
        const name = channels[index] ?? list;
        const channel = model.channel(name);
        if (!channel) return model.reply(user, '403', name);
        if (!hasRank(model, user, channel, true)) return;
        const victim = model.chase(nick);
        if (!victim) model.reply(user, '401', nick);
        else if (!channel.members.has(victim)) model.reply(user, '441', nick, name);
        else
          kick(
            model,
            user,
            channel,
            victim,
            comment === undefined ? model.chosen(user.nick) : { text: comment },
          );
      });
    },
  },
};
