import { dismiss, rename } from '../changes.js';
import { fits } from '../lines.js';
import { isLocal, type ServerModel, type User } from '../model.js';
import { grantsNick, negotiate } from '../registration.js';
import { CHANNEL_RULES } from './channels.js';
import { MESSAGE_RULES } from './messages.js';
import { MODE_RULES } from './modes.js';
import { OPERATOR_RULES } from './operators.js';
import type { Rule, Rules } from './rule.js';
import { SERVER_RULES } from './servers.js';
import { USER_RULES } from './users.js';

const MAX_ROWS = 2000;

const again: Rule = { apply: (model, user) => model.reply(user, '462') };

/** RFC 1459, 4.1 and 4.6. */
const CONNECTION_RULES: Rules = {
  PASS: again,
  USER: again,
  SERVER: again,
  CAP: { apply: (model, user, params) => negotiate(model, user.route, params) },
  NICK: {
    apply(model, user, [nick = '']) {
      if (grantsNick(model, user.route, nick) && nick !== user.nick) rename(model, user, nick);
    },
  },
  QUIT: {
    apply(model, { nick, route }, [reason = nick]) {
      const isLikeSplit = /^[^ .]+\.[^ ]+ [^ .]+\.[^ ]+$/.test(reason);
      dismiss(
        model,
        route,
        model.isStrict ? { text: isLikeSplit ? `Quit: ${reason}` : reason } : /^/,
      );
    },
  },
  PING: {
    serverAt: () => 1,
    apply(model, user, [token]) {
      if (!token) return model.reply(user, '409');
      const text = isLocal(user) ? token : user.nick;
      model.tell(user.route, model.me, 'PONG', model.chosen(model.me.name), model.chosen({ text }));
    },
  },
  PONG: { apply: (model, user, [origin]) => (origin ? undefined : model.reply(user, '409')) },
  ERROR: { apply: (model) => model.choose() },
};

export const RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries({
    ...CONNECTION_RULES,
    ...CHANNEL_RULES,
    ...MODE_RULES,
    ...MESSAGE_RULES,
    ...USER_RULES,
    ...SERVER_RULES,
    ...OPERATOR_RULES,
  }),
);

/** Section 4: privilege, parameters and the server that is meant come before the command itself. */
export function obey(
  model: ServerModel,
  user: User,
  command: string,
  params: readonly string[],
): void {
  const rule = RULES.get(command);
  if (!rule) return;
  const { needs = 0, forOperators, serverAt } = rule;
  model.usage.set(command, (model.usage.get(command) ?? 0) + 1);
  const isShort = params.length < needs || (needs > 0 && !params[0]);
  if (isShort && (forOperators || params.length >= needs)) model.choose();
  if (forOperators && !user.modes.has('o')) return model.reply(user, '481');
  if (isShort) return model.reply(user, '461', command);
  const at = serverAt?.(params.length) ?? -1;
  const wanted = params[at];
  if (wanted) {
    if (model.others.length === 0) model.choose();
    const named = model.user(wanted);
    const server =
      named?.server ?? [...model.servers.values()].find(({ name }) => fits(wanted, name));
    if (!server || server.route === user.route) return model.reply(user, '402', wanted);
    if (server.route) {
      if (command === 'TRACE')
        model.reply(user, '200', 'Link', /./, wanted, server.route.server?.name);
      const onward = params.map((param, n) =>
        n === at ? model.chosen(named?.nick ?? server.name) : param,
      );
      return model.tell(server.route, user, command, ...onward);
    }
    if (!isLocal(user)) model.saw('a query is answered from afar');
  }
  // A server may cut a long answer short, and forget old nicknames.
  const rows = model.users.size + model.channels.size + model.history.size;
  if (rows > MAX_ROWS && /^(WHO|WHOWAS|NAMES|LIST|STATS|TRACE)$/.test(command))
    model.doubtMs = model.nowMs;
  rule.apply(model, user, params);
}
