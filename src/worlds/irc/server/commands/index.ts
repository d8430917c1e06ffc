import { MAX_LINE_BYTES } from '../../limits.js';
import { isNumeric, type Line } from '../../line.js';
import { isSame, matcher, sourceOf } from '../../names.js';
import { VERSION, forServers, type Ircd } from '../ircd.js';
import type { Reply } from '../numerics.js';
import type { Server, User } from '../registry.js';
import { channelCommands } from './channels.js';
import type { Handler } from './command.js';
import { connectionCommands } from './connection.js';
import { listCommands } from './lists.js';
import { messageCommands } from './messages.js';
import { modeCommands } from './modes.js';
import { operatorCommands } from './operators.js';
import { serverCommands } from './servers.js';
import { statsCommands } from './stats.js';
import { userCommands } from './users.js';

export const COMMANDS: ReadonlyMap<string, Handler> = new Map(
  Object.entries({
    ...connectionCommands,
    ...channelCommands,
    ...modeCommands,
    ...listCommands,
    ...messageCommands,
    ...userCommands,
    ...serverCommands,
    ...statsCommands,
    ...operatorCommands,
  }),
);

/** Obeys a user of this server. */
export function obey(ircd: Ircd, user: User, line: Line): void {
  const blame = (rule: string): void => ircd.blame(user.route, rule);
  if (line.cut) blame(`a line is at most ${MAX_LINE_BYTES + 2} bytes long`);
  if (isNumeric(line)) return blame('a client sends no numeric replies');
  if (line.prefix !== undefined && !isSame(sourceOf(line.prefix).nick, user.nick)) {
    return blame('a client’s only prefix is its own nickname');
  }
  run(ircd, user, line);
}

/** The replies that are a client's own fault, and not a matter of who or what exists. */
const FAULTS: Partial<Record<Reply[0], string>> = {
  NEEDMOREPARAMS: 'a command has all its parameters',
  ALREADYREGISTRED: 'a connection registers once',
  NORECIPIENT: 'a message has a recipient',
  NOTEXTTOSEND: 'a message has a text',
};

export function run(ircd: Ircd, user: User, line: Line): void {
  const reply = answer(ircd, user, line);
  if (!reply) return;
  const rule = FAULTS[reply[0]];
  if (rule) ircd.blame(user.route, rule);
  ircd.reply(user, ...reply);
}

function answer(ircd: Ircd, user: User, { type, params }: Line): Reply | void {
  const handler = COMMANDS.get(type);
  if (!handler) return ['UNKNOWNCOMMAND', type];
  ircd.usage.set(type, (ircd.usage.get(type) ?? 0) + 1);
  const { needs = 0, forOperators, serverAt } = handler;
  if (forOperators && !user.modes.has('o')) return ['NOPRIVILEGES'];
  if (params.length < needs || (needs > 0 && !params[0])) return ['NEEDMOREPARAMS', type];
  const at = serverAt?.(params);
  const wanted = at === undefined ? undefined : params[at];
  if (at === undefined || !wanted) return handler.run(ircd, user, params);

  const { registry } = ircd;
  const named = registry.user(wanted);
  const server = named?.server ?? serverLike(ircd, wanted);
  if (!server || server.route === user.route) return ['NOSUCHSERVER', wanted];
  if (!server.route) return handler.run(ircd, user, params);
  if (type === 'TRACE') ircd.reply(user, 'TRACELINK', 'Link', VERSION, wanted, server.route.name);
  // A mask is settled here, or a server on the way might take it for its own.
  server.route.send(forServers(user, type, ...params.with(at, named?.nick ?? server.name)));
}

function serverLike({ registry }: Ircd, mask: string): Server | undefined {
  const matches = matcher(mask);
  return [...registry.servers.values()].find(({ name }) => matches(name));
}
