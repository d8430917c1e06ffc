// RFC 1459, 4.5, 5.1, 5.7 and 5.8.
import { setAway } from '../changes.js';
import { fits, fold } from '../lines.js';
import { isLocal, type ServerModel, type User } from '../model.js';
import type { Param } from '../outbox.js';
import { forEachTarget, isHidden, isVisible, markOf, visibleMembers, type Rules } from './rule.js';

const MAX_WHOIS_MATCHES = 20;

const starOf = ({ modes }: User): string => (modes.has('o') ? '*' : '');

function identityOf(model: ServerModel, { username, host, realname }: User): Param[] {
  return [model.chosen(username), model.chosen(host), '*', { text: realname }];
}

function whois(model: ServerModel, asker: User, user: User): void {
  const { nick, server, away } = user;
  model.reply(asker, '311', nick, ...identityOf(model, user));
  for (const channel of user.channels) {
    if (!isHidden(channel, asker))
      model.mayReply(asker, '319', nick, markOf(user, channel) + channel.name);
  }
  model.mayReply(asker, '312', nick, server.name, { text: server.info });
  if (away) model.reply(asker, '301', nick, { text: away });
  if (user.modes.has('o')) model.mayReply(asker, '313', nick);
  const idle = model.isExact ? String(Math.floor((model.nowMs - user.spokeMs) / 1000)) : undefined;
  if (isLocal(user)) model.mayReply(asker, '317', nick, idle);
}

function usersIn(model: ServerModel, params: readonly string[], limit?: number): User[] {
  return params
    .join(' ')
    .split(' ', limit)
    .flatMap((nick) => model.user(nick) ?? []);
}

export const USER_RULES: Rules = {
  WHO: {
    apply(model, asker, [name = '', flag]) {
      const channel = model.channel(name);
      const mask = name === '0' || !name ? '*' : name;
      const isMeant = (user: User): boolean =>
        user === model.user(name) ||
        (isVisible(user, asker) &&
          [user.nick, user.host, user.server.name, user.realname].some((each) => fits(mask, each)));
      if (!channel) model.choose();
      for (const user of channel
        ? visibleMembers(channel, asker)
        : [...model.users.values()].filter(isMeant)) {
        if (flag === 'o' && !user.modes.has('o')) continue;
        const { username, host, server, nick, away, realname } = user;
        const place = [username, host, server.name].map((each) => model.chosen(each));
        const flags = (away ? 'G' : 'H') + starOf(user) + markOf(user, channel);
        model.reply(asker, '352', channel?.name ?? '*', ...place, nick, flags, {
          text: `${server.hops} ${realname}`,
        });
      }
      model.reply(asker, '315', name || '*');
    },
  },
  WHOIS: {
    serverAt: (count) => (count > 1 ? 0 : -1),
    apply(model, asker, [first, list = first]) {
      if (!list) return model.reply(asker, '431');
      if (/[*?,]/.test(list)) model.choose();
      forEachTarget(model, asker, list, (mask) => {
        const found = [...model.users.values()].filter(
          (user) => fits(mask, user.nick) && (!/[*?]/.test(mask) || isVisible(user, asker)),
        );
        for (const user of found.slice(0, MAX_WHOIS_MATCHES)) whois(model, asker, user);
        if (found.length > MAX_WHOIS_MATCHES) model.reply(asker, '416');
        if (found.length === 0) model.reply(asker, '401', mask);
      });
      model.reply(asker, '318', list);
    },
  },
  WHOWAS: {
    serverAt: () => 2,
    apply(model, asker, [nick = '', count]) {
      const found = model.history.get(fold(nick)) ?? [];
      // A server remembers as much as it likes.
      if (found.length > 0 || !nick) model.choose();
      if (!nick) model.reply(asker, '431');
      else if (found.length === 0) model.reply(asker, '406', nick);
      for (const { user } of found.slice(0, Number(count) > 0 ? Number(count) : undefined)) {
        model.reply(asker, '314', nick, ...identityOf(model, user));
        model.mayReply(asker, '312', nick, user.server.name);
      }
      model.reply(asker, '369', nick || '*');
    },
  },
  AWAY: {
    apply(model, user, [text]) {
      setAway(model, user, text);
      model.reply(user, text ? '306' : '305');
    },
  },
  USERHOST: {
    needs: 1,
    apply(model, asker, params) {
      const entries = usersIn(model, params, 5).map(
        (user) =>
          `${user.nick}${starOf(user)}=${user.away ? '-' : '+'}${user.username}@${user.host}`,
      );
      for (const entry of entries.length > 0 ? entries : [''])
        model.reply(asker, '302', model.chosen(entry));
    },
  },
  ISON: {
    needs: 1,
    apply(model, asker, params) {
      const nicks = usersIn(model, params).map(({ nick }) => nick);
      // One line may not hold them all.
      if (nicks.join(' ').length > 400) model.doubtMs = model.nowMs;
      for (const nick of nicks.length > 0 ? nicks : ['']) model.reply(asker, '303', nick);
    },
  },
};
